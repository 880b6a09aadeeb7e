.PHONY: accuracy photo-accuracy ablation

# Escapes and false rejects on simulated prints, untaught:
#   make accuracy PRINTS=480 SEED=7 ACCURACY_FLAGS="--save mistakes"
# One print again, with all that is known of it:
#   make accuracy SEED=7 ACCURACY_FLAGS="--case 123"
accuracy: $(INSTALLED)
	$(BIN)/python benchmarks/accuracy.py --prints $(or $(PRINTS),10000) --seed $(SEED) \
		--workers $(WORKERS) $(ACCURACY_FLAGS)

# These two read the photographs that INSPECTOR_PHOTOS names.
photo-accuracy: $(INSTALLED)
	$(BIN)/python -m benchmarks.photo_accuracy --seed $(SEED) --workers $(WORKERS) $(OPTIONS)

ablation: $(INSTALLED)
	$(BIN)/python -m benchmarks.ablation --seed $(SEED) --workers $(WORKERS) $(OPTIONS)

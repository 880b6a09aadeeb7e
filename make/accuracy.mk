# Escapes and false rejects on simulated prints, untaught:
#   make accuracy PRINTS=480 SEED=7 ACCURACY_FLAGS="--save mistakes"
# One print again, with all that is known of it:
#   make accuracy SEED=7 ACCURACY_FLAGS="--case 123"
.PHONY: accuracy
accuracy: $(INSTALLED)
	$(BIN)/python benchmarks/accuracy.py --prints $(or $(PRINTS),10000) --seed $(or $(SEED),1) \
		--workers $(or $(WORKERS),$(shell getconf _NPROCESSORS_ONLN)) $(ACCURACY_FLAGS)

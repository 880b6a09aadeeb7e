# Escapes and false rejects on simulated lines, each taught from ten prints of one date:
#   make taught-accuracy PRINTS=1000 SEED=7 TAUGHT_FLAGS="--save mistakes"
# One print again, saved with its overlay and its line's job:
#   make taught-accuracy SEED=7 TAUGHT_FLAGS="--case 123 --save mistakes"
.PHONY: taught-accuracy
taught-accuracy: $(INSTALLED)
	$(BIN)/python -m benchmarks.taught_accuracy --prints $(or $(PRINTS),10000) --seed $(SEED) \
		--workers $(WORKERS) $(TAUGHT_FLAGS)

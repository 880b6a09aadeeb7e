.PHONY: records-kill records-million

# How many products each of 30 kills loses.
records-kill: $(DEV_INSTALLED)
	folder=$$(mktemp -d) && $(BIN)/python -m tests.records.mishaps kill $$folder 30 && rm -r $$folder

records-million: $(DEV_INSTALLED)
	$(BIN)/python -m tests.records.many 1000000

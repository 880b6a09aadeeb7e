.PHONY: camera-bench

camera-bench: $(DEV_INSTALLED)
	$(BIN)/python -m tests.camera.measure

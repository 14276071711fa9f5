# The sandbox, and the test that drives it.

SANDBOX_PACKAGES := libsdl2-dev
SANDBOX_TEST_PACKAGES := xvfb xdotool x11-apps netpbm

.PHONY: sandbox sandbox-test

everything: $(BUILD)/throng-sandbox

$(BUILD)/throng-sandbox: $(call objects,$(wildcard examples/sandbox/*.c) $(GAME)) $(BUILD)/libthrong.a
	$(call link,-lSDL2)

sandbox:
	@$(NEED) $(SANDBOX_PACKAGES)
	@$(MAKE) $(SUBMAKE) $(BUILD)/throng-sandbox
	$(BUILD)/throng-sandbox $(MAP)

sandbox-test:
	@$(NEED) $(SANDBOX_PACKAGES) $(SANDBOX_TEST_PACKAGES)
	@$(MAKE) $(SUBMAKE) all $(BUILD)/throng-sandbox
	@tests/sandbox/run $(BUILD)

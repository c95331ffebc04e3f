# The manual's commands, examples and links, and a checkout as a new user has it.

.PHONY: test-manual test-checkout
CHECKS += test-manual test-checkout
needs.test-manual = $(PYTHON_NEEDS)
needs.test-checkout = $(PYTHON_NEEDS) binutils-arm-none-eabi target-$(triple.cortex-m4f)

test-manual: $(TOOL) dist/$(HOST_TRIPLE)/lib/libnashveil.a $(PY)/site/ready
	PATH="$$(realpath $(dir $(TOOL))):$$PATH" PYTHONPATH="$$PWD/$(PY)/site" $(PYTEST) tests/integration/test_manual.py

test-checkout: $(TOOLS_READY) $(TOOL) $(foreach board,host cortex-m4f,dist/$(triple.$(board))/lib/libnashveil.a)
	CARGO_OUT=$(CARGO_OUT) $(PYTEST) tests/integration/test_checkout.py

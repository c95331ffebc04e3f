# The tutorial's commands, the other pages' examples, and every link.

.PHONY: test-manual
CHECKS += test-manual

test-manual: $(TOOL) dist/$(HOST_TRIPLE)/lib/libnashveil.a $(PY)/site/ready
	PATH=$(abspath $(dir $(TOOL))):$$PATH PYTHONPATH=$(PY)/site $(PYTEST) tests/integration/test_manual.py

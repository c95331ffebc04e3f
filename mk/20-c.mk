# The C ABI.

.PHONY: header

header: ## Write include/nashveil.h anew from ffi/
	NASHVEIL_WRITE_HEADER=1 $(CARGO) test --quiet -p nashveil-ffi --test header

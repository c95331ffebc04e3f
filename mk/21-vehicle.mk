# The whole vehicle's promises through the C ABI, in the world of tests/c/vehicle/yard and three changed copies of it.

YARD_FILES := tests/c/vehicle/yard
$(eval $(call compiled,YARD,yard,$(YARD_FILES),cart truck))
$(eval $(call compiled,MOVED,moved,$(BUILD)/moved,truck))
$(eval $(call compiled,REBUILT,rebuilt,$(BUILD)/rebuilt,cart))
$(eval $(call compiled,OFFERING,offering,$(BUILD)/offering,cart truck))

$(BUILD)/moved/%.toml: $(YARD_FILES)/%.toml
	@mkdir -p $(@D) && sed 's/^north_gate = .*/north_gate = [20, 15]/' $< >$@

$(BUILD)/rebuilt/%.toml: $(YARD_FILES)/%.toml
	@mkdir -p $(@D) && sed 's/\["south_gate", "apron"\]/["south_gate", "silo"]/' $< >$@

$(BUILD)/offering/%.toml: $(YARD_FILES)/%.toml
	@mkdir -p $(@D) && sed '/^privacy =/a answers = "offers"' $< >$@

FORGE := $(CARGO_OUT)/debug/examples/libforge.so
$(FORGE): ask-cargo
	@$(CARGO) build --quiet --locked -p nashveil-ffi-cipher --example forge

$(BUILD)/test-vehicle: $(wildcard tests/c/vehicle/*.[ch]) $(HOSTED) $(YARD) $(MOVED) $(REBUILT) $(OFFERING) \
    $(addprefix tests/released/7c5be94/compiled/hospital,.c _tug_private.c) \
    $(CARGO_OUT)/debug/libnashveil.a $(FORGE) $(HEADERS)
	@$(HOST_LINK) $(FORGE)

test-c test-valgrind: $(BUILD)/test-vehicle
test-clang: $(wildcard tests/c/vehicle/*.c) $(YARD) $(MOVED) $(REBUILT) $(OFFERING)

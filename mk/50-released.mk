# What was written against the release, or stored with it, still works. docs/testing.md has the rules.

RELEASED_CHECKS := released-rust released-c released-link released-json
.PHONY: test-released $(RELEASED_CHECKS)
CHECKS += $(RELEASED_CHECKS)
PACKAGES += git python3

RELEASE := 98228e1782b82180ce05a38dffba4841103316ad
RELEASED := $(BUILD)/released
OLD := $(RELEASED)/source
OLD_ARCHIVE := $(RELEASED)/target/debug/libnashveil.a
NEW_ARCHIVE := $(CARGO_OUT)/debug/libnashveil.a

test-released: $(RELEASED_CHECKS) ## Check today's code against the release's programs, frames and JSON

$(OLD)/Cargo.toml:
	@scripts/released $(RELEASE) $(OLD)

# A build folder of its own, since Cargo would take the two workspaces' crates for the same.
$(OLD_ARCHIVE): $(OLD)/Cargo.toml
	@$(CARGO) build --quiet --locked --manifest-path $< -p nashveil-ffi --target-dir $(RELEASED)/target \
	  --config profile.dev.package.nashveil-core.opt-level=0

# It is the longest single step on a new machine, so it starts first.
.PHONY: semver-tool
FIRST += semver-tool
semver-tool:
	@scripts/semver-checks >/dev/null

released-rust: $(OLD)/Cargo.toml semver-tool
	@tests/released/rust.sh $(OLD) $(RELEASED)/target $(CARGO_OUT)

released-c: $(OLD_ARCHIVE) $(NEW_ARCHIVE) $(TOOL) | board-tools
	@tests/released/c.sh $(OLD) $(OLD_ARCHIVE) $(NEW_ARCHIVE) $(TOOL)

$(RELEASED)/old-end: $(OLD_ARCHIVE)
$(RELEASED)/new-end: $(NEW_ARCHIVE)
$(RELEASED)/old-end $(RELEASED)/new-end: tests/released/end.c $(wildcard tests/released/compiled/*.c) $(OLD)/Cargo.toml
	@$(CC) -std=c99 $(WARNINGS) -I$(OLD)/include -Itests/released/compiled $(filter %.c,$^) $(filter %.a,$^) -o $@

released-link: $(RELEASED)/old-end $(RELEASED)/new-end $(TOOL)
	@python3 -B tests/released/test_link.py $^

released-json: $(TOOL)
	@python3 -B tests/released/test_json.py $<

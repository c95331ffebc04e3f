# `make help` lists the commands. Each file in mk/ adds its own, and appends its checks to CHECKS. needs.CHECK lists
# what a check takes beyond Rust and a C compiler, in the words of scripts/need. A check with no needs is never skipped.
#
# The checkout's path may have spaces. So paths are relative, or else start with "$$PWD" in a recipe.

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c

CARGO ?= cargo
BUILD := build
CHECKS :=
STRICT := $(filter-out 0,$(NASHVEIL_STRICT))

# Make cannot name files in a folder with a space.
ifneq ($(word 2,$(CARGO_TARGET_DIR)),)
override export CARGO_TARGET_DIR := target
endif
CARGO_OUT := $(or $(CARGO_TARGET_DIR),target)

# `make test` sets TIMES, the file that collects how long each recipe took.
ifdef TIMES
SHELL := scripts/timed
.SHELLFLAGS = $(TIMES) target=$@
# Cargo would look for a job server that it cannot reach.
unexport MAKEFLAGS MFLAGS TIMES
endif

include $(sort $(wildcard mk/*.mk))

.PHONY: help test missing checks clean

help: ## List these commands
	@sed -sE ':more; /\\$$/ { N; s/\\\n//; b more }' $(MAKEFILE_LIST) | grep -E '^[a-z-]+:.*## ' | sed -E 's/:.*## /\t/' | sort | expand -t 16

# More than there are cores, as some jobs wait for the network or for Cargo's lock.
JOBS ?= $(shell echo $$(($$(nproc) + 2)))

test: ## Run every check that this machine can, installing what is missing; JOBS= is optional
	@mkdir -p $(BUILD) && : >$(BUILD)/times
	@scripts/need $(sort $(foreach check,$(CHECKS),$(needs.$(check)))) 2>&1 | grep -v '^Cannot go on' || true
	@$(MISSING) >$(BUILD)/skipped
	@if [[ -s $(BUILD)/skipped && -n "$(STRICT)" ]]; then \
	  sed 's/^/FAILED /' $(BUILD)/skipped; echo "NASHVEIL_STRICT is set, so nothing may be skipped."; exit 1; \
	fi >&2
	@status=0; skipped=$$(cut -d: -f1 $(BUILD)/skipped | xargs); \
	  $(MAKE) --no-print-directory --keep-going --jobs=$(JOBS) --output-sync=target TIMES=$(BUILD)/times \
	    SKIPPED="$$skipped" checks || status=$$?; \
	  scripts/timed $(BUILD)/times $(CHECKS); \
	  sed 's/^/SKIPPED /' $(BUILD)/skipped; \
	  ((status == 0)) || { echo "FAILED: look above for ***" >&2; exit 1; }; \
	  echo "All $${skipped:+other }checks passed in $$SECONDS s."

# A line for each reason, after the checks that it keeps from running.
MISSING = { :; $(foreach check,$(CHECKS),scripts/need --why $(needs.$(check)) | sed 's/^/$(check)\t/';) } | \
  awk -F'\t' '{ checks[$$2] = checks[$$2] " " $$1 } END { for (why in checks) print substr(checks[why], 2) ": " why }' | sort

missing: ## Name the checks that this machine cannot run as it is, with the reason and the remedy
	@$(MISSING)

# first.CHECK has a check's long downloads, which then overlap with compiling.
RUNNABLE := $(filter-out $(SKIPPED),$(CHECKS))
checks: $(foreach check,$(RUNNABLE),$(first.$(check))) $(RUNNABLE)

clean: ## Remove everything that was built
	$(CARGO) clean
	rm -rf $(BUILD) dist

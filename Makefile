# `make help` lists the commands. Each file in mk/ adds its own, and appends its checks to CHECKS and the
# Debian packages that they need to PACKAGES.

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c

CARGO ?= cargo
BUILD := build
CHECKS :=
PACKAGES :=
FIRST :=

# `make test` sets TIMES, the file that collects how long each recipe took.
ifdef TIMES
SHELL := scripts/timed
.SHELLFLAGS = $(TIMES) target=$@
# Cargo would look for a job server that it cannot reach.
unexport MAKEFLAGS MFLAGS TIMES
endif

include $(sort $(wildcard mk/*.mk))

.PHONY: help test packages checks clean

help: ## List these commands
	@sed -sE ':more; /\\$$/ { N; s/\\\n//; b more }' $(MAKEFILE_LIST) | grep -E '^[a-z-]+:.*## ' | sed -E 's/:.*## /\t/' | sort | expand -t 16

# More than there are cores, as some jobs wait for the network or for Cargo's lock.
JOBS ?= $(shell echo $$(($$(nproc) + 2)))

test: ## Run every check, installing what is missing; JOBS= is optional
	@mkdir -p $(BUILD) && : >$(BUILD)/times
	@status=0; $(MAKE) --no-print-directory --keep-going --jobs=$(JOBS) --output-sync=target TIMES=$(BUILD)/times checks \
	  || status=$$?; \
	  scripts/timed $(BUILD)/times $(CHECKS); \
	  ((status == 0)) || { echo "FAILED: look above for ***" >&2; exit 1; }; \
	  echo "All checks passed in $$SECONDS s."

# FIRST has the long downloads, which then overlap with compiling.
checks: packages $(FIRST) $(CHECKS)

packages:
	@scripts/need $(sort $(PACKAGES))

clean: ## Remove everything that was built
	$(CARGO) clean
	rm -rf $(BUILD) dist

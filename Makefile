# `make help` lists the commands. Each file in mk/ adds its own, and appends its checks to CHECKS.

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c

CARGO ?= cargo
BUILD := build
CHECKS :=

include $(sort $(wildcard mk/*.mk))

.PHONY: help test clean

help: ## List these commands
	@sed -sE ':more; /\\$$/ { N; s/\\\n//; b more }' $(MAKEFILE_LIST) | grep -E '^[a-z-]+:.*## ' | sed -E 's/:.*## /\t/' | sort | expand -t 16

test: $(CHECKS) ## Run every check, installing what is missing
	@echo "All checks passed."

clean: ## Remove everything that was built
	$(CARGO) clean
	rm -rf $(BUILD) dist

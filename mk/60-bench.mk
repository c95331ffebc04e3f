# The benchmark. OINK names Oink's binary, and MAP a MovingAI map to use beside the generated city.

.PHONY: bench

TABLES ?= solvers scale queries

bench: ## Measure speed and memory; OINK=, MAP= and TABLES= are optional
	$(CARGO) build --quiet --locked --release -p nashveil -p nashveil-bench
	@for table in $(TABLES); do echo; \
	  $(CARGO_OUT)/release/nashveil-bench $$table --tool $(CARGO_OUT)/release/nashveil \
	    --folder $(BUILD)/bench $(if $(OINK),--oink '$(OINK)') $(if $(MAP),--map '$(MAP)'); \
	done

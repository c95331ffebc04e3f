# The benchmark. OINK names Oink's binary, and MAP a MovingAI map to use beside the generated city.
# WAREHOUSE is the folder of Nav2's warehouse map, to use beside the generated building.

.PHONY: bench

TABLES ?= solvers scale queries zones

bench: ## Measure speed and memory; OINK=, MAP=, WAREHOUSE= and TABLES= are optional
	$(CARGO) build --quiet --locked --release -p nashveil -p nashveil-bench
	@for table in $(TABLES); do echo; \
	  $(CARGO_OUT)/release/nashveil-bench $$table --tool $(CARGO_OUT)/release/nashveil \
	    --folder $(BUILD)/bench $(if $(OINK),--oink '$(OINK)') $(if $(MAP),--map '$(MAP)') \
	    $(if $(WAREHOUSE),--warehouse '$(WAREHOUSE)'); \
	done

# The robots of `make demo-fleet` work in a fleet.

flags.courier += -DNASHVEIL_FLEET=1
flags.tug += -DNASHVEIL_FLEET=1

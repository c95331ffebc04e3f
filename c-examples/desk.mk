# Builds two vehicles that run on a workstation, from world.toml and NAME.toml in the current folder:
#
#     make -f path/to/desk.mk FIRST=cart SECOND=van
#
# It needs `nashveil` on the PATH, and `make dist` run in the checkout.

# The checkout's path may have spaces, so it is quoted and is no prerequisite.
EXAMPLES := "$(shell dirname "$(MAKEFILE_LIST)")"
DIST := $(EXAMPLES)/../dist/$(shell rustc -vV | sed -n 's/^host: //p')
CFLAGS := -std=c99 -Wall -Wextra -Werror -I$(DIST)/include \
  -I$(EXAMPLES)/robot -I$(EXAMPLES)/common -I$(EXAMPLES)/platform
# What stands in for motors, flash and a radio.
ROBOT := $(EXAMPLES)/robot/stand_in.c $(EXAMPLES)/robot/desk.c $(EXAMPLES)/common/ram_flash.c \
  $(EXAMPLES)/common/print.c $(EXAMPLES)/platform/hosted.c

.PHONY: both.vehicles generated/key.c

both.vehicles: $(FIRST) $(SECOND)

# Each vehicle has a folder of its own, with the public model and its private part.
$(FIRST) $(SECOND): %: world.toml %.toml generated/key.c
	nashveil compile world.toml $@.toml --name my --out generated/$@
	$(CC) $(CFLAGS) -Igenerated/$@ $(EXAMPLES)/vehicle.c $(ROBOT) generated/$@/*.c generated/key.c \
	  $(DIST)/lib/libnashveil.a -o $@

# A key for the desk alone. Never give it to a real robot.
generated/key.c:
	mkdir -p generated && rm -f generated/link.key && nashveil keygen generated/link.key
	umask 077 && $(EXAMPLES)/../scripts/key-to-c generated/link.key >$@

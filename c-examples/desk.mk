# Builds two vehicles that run on a workstation, from world.toml and NAME.toml in the current folder:
#
#     make -f path/to/desk.mk FIRST=cart SECOND=van
#
# FIRST has the parcel at the start. It needs `nashveil` on the PATH, and `make dist` run in the checkout.

EXAMPLES := $(dir $(lastword $(MAKEFILE_LIST)))
DIST := $(EXAMPLES)../dist/$(shell rustc -vV | sed -n 's/^host: //p')
CFLAGS := -std=c99 -Wall -Wextra -Werror -Igenerated -I$(DIST)/include $(addprefix -I$(EXAMPLES),robot common platform)
# What stands in for motors, flash and a radio.
ROBOT := generated/stand_in.c $(addprefix $(EXAMPLES),robot/desk.c common/ram_flash.c common/print.c platform/hosted.c)

.SECONDARY:
.NOTPARALLEL:

all: $(FIRST) $(SECOND)

$(FIRST) $(SECOND): %: %.c generated/my_%_private.c generated/key.c $(ROBOT)
	$(CC) $(CFLAGS) -DPLAYER=$(if $(filter $(FIRST),$@),0,1) $^ generated/my.c $(DIST)/lib/libnashveil.a -o $@

# The public model, and one vehicle's veil.
generated/my_%_private.c: world.toml %.toml
	nashveil compile $^ --name my --out generated

# The examples, with these names in place of theirs.
$(FIRST).c $(SECOND).c: %.c:
	sed "s/hospital/my/g; s/HOSPITAL/MY/g; s/tug/$*/g; s/TUG/$$(echo $* | tr a-z A-Z)/g" $(EXAMPLES)vehicle.c >$@

generated/stand_in.c: generated/my_$(FIRST)_private.c
	sed 's/woods/my/g; s/WOODS/MY/g' $(EXAMPLES)robot/stand_in.c >$@

# The stand-in forgets its count of boots, and so repeats nonces at each run. Never give a real robot this key.
generated/key.c: generated/my_$(FIRST)_private.c
	rm -f generated/link.key && nashveil keygen generated/link.key
	umask 077 && $(EXAMPLES)../scripts/key-to-c generated/link.key >$@

# A fan controller for an imaginary Cortex-M0. docs/adoption.md puts it behind the gate.
CC = arm-none-eabi-gcc
CFLAGS = -mcpu=cortex-m0 -mthumb -Os -Wall -Ivendor -DCPU_HZ=8000000u
SOURCES = $(wildcard src/*.c) vendor/startup.c
OBJECTS = $(SOURCES:%.c=build/%.o)

build/fan.elf: $(OBJECTS) chip.ld
	$(CC) $(CFLAGS) -nostdlib -T chip.ld $(OBJECTS) -lgcc -o $@

build/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -c $< -o $@

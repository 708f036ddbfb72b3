MEMORY
{
  FLASH (rx)   : ORIGIN = 0, LENGTH = 32K
  RAM (rwx)    : ORIGIN = 0x20000000, LENGTH = 6K - 16
  SHARED (rwx) : ORIGIN = ORIGIN(RAM) + LENGTH(RAM), LENGTH = 16
}
SECTIONS { .text : { *(.text*) } >FLASH  .data : { *(.data*) *(.bss*) } >RAM }

"""All kernels."""

from typing import Final

from analyzer.concurrency.kernels.cmsis import CMSIS
from analyzer.concurrency.kernels.freertos import FREERTOS
from analyzer.concurrency.kernels.hosted import C11, POSIX
from analyzer.concurrency.kernels.zephyr import ZEPHYR

KERNELS: Final = (FREERTOS, CMSIS, ZEPHYR, POSIX, C11)

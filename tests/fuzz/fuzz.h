/* A libFuzzer target. Without libFuzzer, replay.c runs it on the files that it is given. */
#pragma once

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

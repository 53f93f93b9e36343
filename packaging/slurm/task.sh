#!/bin/sh
# The batch script of every job array, built into the daemon. $1 is the ashkind program, and the
# working directory is the array's folder. Without exec, Slurm's SIGTERM would leave the worker no
# time to save. Where a site takes no arrays, a plain job stands for the first element.
exec "$1" work "$PWD/${SLURM_ARRAY_TASK_ID:-0}"

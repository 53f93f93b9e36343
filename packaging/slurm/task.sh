#!/bin/sh
# The batch script of every job array, built into the daemon. $1 is the ashkind program, and the
# working directory is the array's folder. Without exec, Slurm's SIGTERM would leave the worker no
# time to save.
exec "$1" work "$PWD/$SLURM_ARRAY_TASK_ID"

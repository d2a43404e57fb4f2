#!/bin/sh
# with_gpu.sh FOLDER COMMAND...: run the command on this machine's GPU, or if there is none on the
# double of the driver in FOLDER.
folder=$1
shift
if nvidia-smi -L 2>/dev/null | grep -q '^GPU'; then
    echo "On a real GPU."
else
    echo "No GPU here: the kernels run in the double's interpreter."
    export LD_LIBRARY_PATH="$folder${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
fi
exec "$@"

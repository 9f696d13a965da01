#!/usr/bin/env bash
# Usage: one_node_slurm.sh COMMAND...
# Starts a one-node Slurm on loopback, runs the command, and stops Slurm again. It needs root, and Debian's packages
# slurmctld, slurmd, slurm-client and munge. Its keys, configuration and state are in a temporary folder.
set -euo pipefail

# Slurm listens on the address of the host's name, so it gets a name of its own.
if [[ -z ${ONE_NODE_SLURM:-} ]]; then
    ONE_NODE_SLURM=1 exec unshare --uts "$0" "$@"
fi
hostname localhost

home=$(mktemp -d)
daemons=()
stop() {
    timeout 10 scancel --me 2> /dev/null || true
    kill "${daemons[@]}" 2> /dev/null || true
    wait
    rm -rf "$home"
}
trap stop EXIT
chmod 755 "$home"
mkdir "$home"/{bin,state,spool}
read -r controller_port node_port < <(python3 -c '
import socket
taken = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(each.getsockname()[1] for each in taken))')

# The node claims to be large, so that jobs can ask for more than the submitting machine has.
export SLURM_CONF="$home/slurm.conf"
cat > "$SLURM_CONF" << END
ClusterName=gridcert
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=64 RealMemory=1000000
PartitionName=main Nodes=localhost Default=YES State=UP
END

# Snakemake's executor drops SLURM_CONF before it calls srun.
printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v srun)" > "$home/bin/srun"
chmod +x "$home/bin/srun"
export PATH="$home/bin:$PATH:/usr/sbin"

await() {
    for _ in {1..150}; do
        "$@" && return
        sleep 0.2
    done
    tail -n 20 "$home"/*.log >&2
    echo "Slurm did not start" >&2
    exit 1
}
is_idle() { [[ $(sinfo --noheader --format=%T 2> /dev/null) == idle ]]; }

mungekey --create --keyfile "$home/munge.key"
munged --foreground --key-file "$home/munge.key" --socket "$home/munge.socket" \
    --pid-file "$home/munged.pid" --seed-file "$home/munged.seed" &> "$home/munged.log" &
daemons+=($!)
await test -S "$home/munge.socket"
for daemon in slurmctld slurmd; do
    "$daemon" -D &> "$home/$daemon.log" &
    daemons+=($!)
done
await is_idle

"$@"

#!/bin/sh
# Runs a command beside a one-node Slurm cluster, whose files go in the current folder. Start it in new network, host
# name and process namespaces: the cluster then has only loopback to bind to, and ends with the command.
set -eu
PATH="$PATH:/usr/sbin"
ip link set lo up
# Slurm looks addresses up with AI_ADDRCONFIG, which finds none while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo
hostname localhost

state="$PWD/cluster"
mkdir "$state"
mungekey --create --keyfile "$state/key"
munged --force --key-file "$state/key" --socket "$state/munge" --pid-file "$state/munged.pid" \
  --log-file "$state/munged.log" --seed-file "$state/seed" 2>/dev/null

export SLURM_CONF="$state/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$state/munge
SlurmUser=root
StateSaveLocation=$state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
ProctrackType=proctrack/pgid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 State=IDLE
PartitionName=all Nodes=localhost Default=YES State=UP
END
slurmctld
slurmd
"$@"

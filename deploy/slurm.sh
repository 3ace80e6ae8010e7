#!/usr/bin/env bash
# One campaign on a Ray cluster that lasts for one allocation: sbatch deploy/slurm.sh CAMPAIGN STORE
# Submit it with shopbench's environment active. After the time limit, submitting it again resumes.
#SBATCH --job-name=shopbench
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --mem-per-cpu=2500M
#SBATCH --time=12:00:00
#SBATCH --signal=B:TERM@60
#SBATCH --requeue
set -euo pipefail

campaign=${1:?give a campaign}
store=${2:?give a store}

RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=disabled:
export RAY_GRACEFUL_SHUTDOWN_DRAIN_TIMEOUT_S=0 # else the nodes hold the allocation for 30 s after the end

# Without a default route Ray would take 127.0.0.1, and a node's own name often stands for that too.
node_address=$(scontrol show node "$SLURMD_NODENAME" | grep -o 'NodeAddr=[^ ]*' | cut -d= -f2)
head=$({ getent ahostsv4 "$node_address" | cut -d' ' -f1; hostname -I | tr ' ' '\n'; } |
    grep -m1 -P '^(?!127\.)\d+\.' || true)
free_port() { python -c 'import socket; print(socket.create_server(("", 0)).getsockname()[1])'; }
port=$(free_port)
export head=${head:?this node has no IPv4 address but loopback}

# Ray does not see the job's memory limit. A fifth is left to Ray and the driver.
megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * SLURM_CPUS_PER_TASK))}
options=(--object-store-memory=200000000 --min-worker-port=0 --max-worker-port=0 --dashboard-agent-listen-port=0)
((megabytes == 0)) || options+=(--memory=$((megabytes * 800000)))

# Each node has a folder of its own, because another user's Ray job may own /tmp/ray.
start_node() {
    RAY_TMPDIR=$(mktemp -d /tmp/ray.XXXXXX)
    export RAY_TMPDIR
    trap 'rm -rf "$RAY_TMPDIR"' EXIT
    trap : TERM
    address=$(python -c 'import socket, sys
route = socket.socket(type=socket.SOCK_DGRAM)
route.connect((sys.argv[1], 1))
print(route.getsockname()[0])' "$head")
    ray start --node-ip-address="$address" --temp-dir="$RAY_TMPDIR" --block "$@"
}
export -f start_node
step=(srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --ntasks-per-node=1 --kill-on-bad-exit=0 --wait=0 --no-kill)
node=(bash -c 'start_node "$@"' start_node "${options[@]}")

# Once for all the nodes, if they share the cache folder. It also finds a bad campaign before Ray starts.
shopbench compile "$campaign"

# The head leaves one CPU to the driver.
"${step[@]}" --nodes=1 --ntasks=1 --nodelist="$SLURMD_NODENAME" "${node[@]}" --head --port="$port" \
    --num-cpus=$((SLURM_CPUS_PER_TASK - 1)) --include-dashboard=false --ray-client-server-port="$(free_port)" &
head_step=$! closes=$((SECONDS + 300))
until (: <"/dev/tcp/$head/$port") 2>/dev/null && ray health-check --address="$head:$port" 2>/dev/null; do
    if ! kill -0 "$head_step" 2>/dev/null || ((SECONDS > closes)); then
        echo "Error: Ray's head did not start at $head:$port. Its own words are above." >&2
        exit 1
    fi
    sleep 1
done

workers=$((SLURM_JOB_NUM_NODES - 1))
if ((workers > 0)); then
    "${step[@]}" --nodes="$workers" --ntasks="$workers" --exclude="$SLURMD_NODENAME" "${node[@]}" \
        --address="$head:$port" --num-cpus="$SLURM_CPUS_PER_TASK" &
fi

# exec lets Slurm's warning signal reach the driver, which then saves what is finished.
exec shopbench run "$campaign" --address "$head:$port" --out "$store"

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

head=$SLURMD_NODENAME
port=$((20000 + SLURM_JOB_ID % 10000))
step=(srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --ntasks-per-node=1)

# The head leaves one CPU to the driver.
"${step[@]}" --nodes=1 --ntasks=1 --nodelist="$head" \
    ray start --head --port="$port" --num-cpus=$((SLURM_CPUS_PER_TASK - 1)) --include-dashboard=false --block &
for _ in {1..60}; do
    ray health-check --address="$head:$port" 2>/dev/null && break
    sleep 2
done

workers=$((SLURM_JOB_NUM_NODES - 1))
if ((workers > 0)); then
    "${step[@]}" --nodes="$workers" --ntasks="$workers" --exclude="$head" \
        ray start --address="$head:$port" --num-cpus="$SLURM_CPUS_PER_TASK" --block &
fi

# exec lets Slurm's warning signal reach the driver, which then saves what is finished.
exec shopbench run "$campaign" --address "$head:$port" --out "$store"

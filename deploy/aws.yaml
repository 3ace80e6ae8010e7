# Ray's cluster launcher on AWS: an on-demand head and spot workers. See docs/clusters.md.
cluster_name: shopbench
max_workers: 20
idle_timeout_minutes: 5

provider:
  type: aws
  region: us-east-1

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    resources: { CPU: 0 }
    node_config:
      InstanceType: m7a.xlarge
  spot:
    min_workers: 0
    max_workers: 20
    resources: {}
    node_config:
      InstanceType: c7a.4xlarge
      InstanceMarketOptions: { MarketType: spot }

# Paths on the right are on your machine, from the checkout. The token never enters this file.
file_mounts:
  ~/.ray/auth_token: ~/.ray/auth_token
  ~/wheel: dist
  ~/constraints.txt: constraints.txt

# Python must be the same on every node, to the patch level.
setup_commands:
  - test -d ~/venv || (pip install uv && uv venv --python 3.11.7 ~/venv)
  - uv pip install --python ~/venv/bin/python --compile-bytecode -c ~/constraints.txt ~/wheel/*.whl boto3
  - grep -q RAY_AUTH_MODE ~/.bashrc || echo 'export PATH=~/venv/bin:$PATH RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0' >> ~/.bashrc

head_start_ray_commands:
  - ray stop
  - RAY_AUTH_MODE=token ray start --head --port=6379 --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ray stop
  - RAY_AUTH_MODE=token ray start --address=$RAY_HEAD_IP:6379

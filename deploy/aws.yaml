# Ray's cluster launcher on AWS: an on-demand head and spot workers. See docs/how-to/clusters.md.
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
      # Ubuntu 24.04 in us-east-1. Ray's own default is too old for pyarrow.
      ImageId: &image ami-084568db4383264d4
      BlockDeviceMappings: &disk
        - { DeviceName: /dev/sda1, Ebs: { VolumeSize: 60, VolumeType: gp3 } }
  spot:
    min_workers: 0
    max_workers: 20
    resources: {}
    node_config:
      InstanceType: c7a.4xlarge # the head's processor, so that the head's compiled kernels fit
      ImageId: *image
      BlockDeviceMappings: *disk
      InstanceMarketOptions: { MarketType: spot }

# Paths on the right are on your machine, from the checkout. The token never enters this file.
file_mounts:
  ~/.ray/auth_token: ~/.ray/auth_token
  ~/wheel: dist
  ~/constraints.txt: constraints.txt

# Python must be the same on every node, to the patch level.
setup_commands:
  - cloud-init status --wait || true
  - test -x ~/uv/bin/uv || (sudo apt-get update && sudo apt-get -o DPkg::Lock::Timeout=600 install -y python3-venv
    && python3 -m venv ~/uv && ~/uv/bin/pip install -c ~/constraints.txt uv)
  - test -d ~/venv || ~/uv/bin/uv venv --python 3.11.7 ~/venv
  - ~/uv/bin/uv pip install --python ~/venv/bin/python --compile-bytecode -c ~/constraints.txt ~/wheel/*.whl
  - grep -q RAY_AUTH_MODE ~/.bashrc || echo 'export PATH=~/venv/bin:$PATH RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0' >> ~/.bashrc

# The head compiles once, and each new worker gets a copy. Name a campaign or a --problem to compile less.
head_setup_commands:
  - ~/venv/bin/shopbench compile
cluster_synced_files:
  - /home/ubuntu/.cache/shopbench

head_start_ray_commands:
  - ray stop
  - RAY_AUTH_MODE=token ray start --head --port=6379 --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ray stop
  - RAY_AUTH_MODE=token ray start --address=$RAY_HEAD_IP:6379

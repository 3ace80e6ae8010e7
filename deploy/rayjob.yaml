# One campaign on an autoscaling KubeRay cluster, which is removed afterwards. See docs/clusters.md.
# Set the image and the bucket. The Secret "shopbench" holds the token; the head's service account reaches S3.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: shopbench
spec:
  entrypoint: shopbench run fernandez-viagas --address auto --out s3://your-bucket/fernandez-viagas
  shutdownAfterJobFinishes: true
  backoffLimit: 3 # another attempt does only the runs that the store lacks
  submitterPodTemplate:
    spec:
      restartPolicy: Never
      containers:
        - name: submitter
          image: &image shopbench:0.1.0
          env: &authentication
            - name: RAY_AUTH_MODE
              value: token
            - name: RAY_AUTH_TOKEN
              valueFrom:
                secretKeyRef: { name: shopbench, key: auth_token }
  rayClusterSpec:
    rayVersion: "2.61.0"
    enableInTreeAutoscaling: true
    autoscalerOptions:
      idleTimeoutSeconds: 60
      env: *authentication
    headGroupSpec:
      rayStartParams: { num-cpus: "0" }
      template:
        spec:
          securityContext: { runAsNonRoot: true }
          containers:
            - name: head
              image: *image
              env: *authentication
              resources:
                requests: { cpu: "2", memory: 8Gi }
                limits: { cpu: "2", memory: 8Gi }
    workerGroupSpecs:
      - groupName: workers
        replicas: 0
        minReplicas: 0
        maxReplicas: 50
        rayStartParams: {}
        template:
          spec:
            securityContext: { runAsNonRoot: true }
            containers:
              - name: worker
                image: *image
                env: *authentication
                resources:
                  requests: { cpu: "8", memory: 20Gi }
                  limits: { cpu: "8", memory: 20Gi }

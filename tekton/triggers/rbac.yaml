# The two roles come with Tekton Triggers. The runs themselves need no access to Kubernetes.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: model-serving-listener
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: model-serving-listener
subjects:
  - kind: ServiceAccount
    name: model-serving-listener
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: tekton-triggers-eventlistener-roles
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  # One for the whole cluster: in a second namespace, give it another name.
  name: model-serving-listener
subjects:
  # kustomize adds the namespace.
  - kind: ServiceAccount
    name: model-serving-listener
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: tekton-triggers-eventlistener-clusterroles

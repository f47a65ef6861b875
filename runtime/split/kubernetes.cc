#include "runtime/split/kubernetes.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "runtime/split/container_plan.h"

namespace covey {
namespace {

/// A ConfigMap holds 1 MiB.
constexpr std::size_t kMaxConfigMapBytes = 1'000'000;

constexpr std::string_view kKustomization = R"(# kubectl create -k .
{note}apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: {space}
resources: [kubernetes/team.yaml]
generatorOptions: {{disableNameSuffixHash: true}}
configMapGenerator:
  - {{name: team, files: [{team}]}}
{inputs}{keys})";

constexpr std::string_view kLargeInputsNote =
    "# The inputs are too large for ConfigMaps. The robots wait for a volume claim named `inputs`\n"
    "# in this namespace, which you provide, with the inputs at its top. All robots mount it, so\n"
    "# it must be ReadOnlyMany or ReadWriteMany.\n";

constexpr std::string_view kNamespace = R"(apiVersion: v1
kind: Namespace
metadata: {{name: {}}}
)";

constexpr std::string_view kMemberManifest = R"(---
apiVersion: v1
kind: Service
metadata: {{name: "{host}"}}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {{covey-member: "{host}"}}
  ports:
    - {{name: tcp, protocol: TCP, port: {port}}}
    - {{name: udp, protocol: UDP, port: {port}}}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata: {{name: {host}-work}}
spec:
  accessModes: [ReadWriteOnce]
  resources: {{requests: {{storage: 1Gi}}}}
---
apiVersion: batch/v1
kind: Job
metadata: {{name: "{host}"}}
spec:
  backoffLimit: 5
  # A Job with this policy replaces a Pod only once that Pod has ended.
  podFailurePolicy:
    rules:
      # An eviction, a preemption or a lost node is no failure, and nor is leaving on a signal.
      - {{action: Ignore, onPodConditions: [{{type: DisruptionTarget, status: "True"}}]}}
      - {{action: Ignore, onExitCodes: {{operator: In, values: [4]}}}}
      # Bad input, and a stopped or partial run, are final.
      - {{action: FailJob, onExitCodes: {{operator: In, values: [2, 3]}}}}
  template:
    metadata:
      labels: {{covey-member: "{host}"}}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: {pod_security}
      containers:
        - name: covey
          image: "{image}"
          imagePullPolicy: IfNotPresent
          command: [covey-member, /team, {arguments}, --on-signal=leave]
          ports:
            - {{name: tcp, protocol: TCP, containerPort: {port}}}
            - {{name: udp, protocol: UDP, containerPort: {port}}}
          securityContext: {container_security}
          volumeMounts:
            - {{name: work, mountPath: /work}}
            - {{name: tmp, mountPath: /tmp}}
{mounts}      volumes:
        - {{name: work, persistentVolumeClaim: {{claimName: {host}-work}}}}
        - {{name: tmp, emptyDir: {{medium: Memory}}}}
{volumes})";

/// A ReadWriteOnce volume can be mounted on only one node, so each has a Pod of its own.
constexpr std::string_view kCollector = R"(---
apiVersion: v1
kind: Pod
metadata: {{name: collect-{host}, namespace: {space}}}
spec:
  restartPolicy: Never
  terminationGracePeriodSeconds: 1
  automountServiceAccountToken: false
  enableServiceLinks: false
  securityContext: {pod_security}
  containers:
    - name: covey
      image: "{image}"
      imagePullPolicy: IfNotPresent
      command: [sleep, "3600"]
      securityContext: {container_security}
      volumeMounts: [{{name: work, mountPath: /work, readOnly: true}}]
  volumes: [{{name: work, persistentVolumeClaim: {{claimName: {host}-work}}}}]
)";

constexpr std::string_view kCollectScript = R"script(#!/bin/sh
# When the Jobs have ended, this copies each member's output from its volume, and merges them.
#
#   sh collect.sh [FOLDER [FLAG...]]      the default is result; the flags are those of covey merge
set -eu

pods=$(dirname "$0")/collect.yaml
out=${{1:-result}}
if [ $# -gt 0 ]; then shift; fi
mkdir -p "$out"
copies=$(mktemp -d "$out/members.XXXXXX")

fetch() {{
  kubectl -n {space} wait --for condition=Ready --timeout 5m "pod/collect-$1" &&
    kubectl -n {space} exec "collect-$1" -- tar -c -C /work/out/ . >"$copies/$1.tar" &&
    mkdir "$copies/$1" && tar -x -f "$copies/$1.tar" -C "$copies/$1"
}}

trap 'kubectl delete --ignore-not-found -f "$pods"' EXIT
trap 'exit 1' INT TERM
kubectl apply -f "$pods"
members="{hosts}"
found=false
for member in $members; do
  if fetch "$member" && ls "$copies/$member"/*.record.json >/dev/null 2>&1; then
    set -- "$@" "$copies/$member"
    found=true
  else
    echo "collect.sh: there is no result from $member" >&2
  fi
  rm -f "$copies/$member.tar"
done
"$found" && covey merge --out "$out" "$@"
)script";

// The image's user is 10001.
constexpr std::string_view kPodSecurity =
    "{runAsNonRoot: true, fsGroup: 10001, seccompProfile: {type: RuntimeDefault}}";
constexpr std::string_view kContainerSecurity =
    "{allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}";

class Manifests {
 public:
  Manifests(const TeamPlan& plan, bool large_inputs, std::string_view image)
      : plan_(plan), large_inputs_(large_inputs), image_(image) {}

  std::string kustomization() const {
    std::string inputs;
    std::string keys = plan_.has_keys() ? "secretGenerator:\n" : "";
    for (MemberId member_id = 0; member_id < plan_.members(); ++member_id) {
      const auto entry = [&](std::string_view kind, const std::filesystem::path& file) {
        return fmt::format("  - {{name: {}-{}, files: [\"{}\"]}}\n", host(member_id), kind,
                           file.string());
      };
      if (is_agent(member_id) && !large_inputs_)
        inputs += entry("input", plan_.agents[member_id].input);
      if (plan_.has_keys()) keys += entry("key", plan_.key_file(member_id));
    }
    return fmt::format(kKustomization, fmt::arg("note", large_inputs_ ? kLargeInputsNote : ""),
                       fmt::arg("space", space()), fmt::arg("team", kContainersFileName),
                       fmt::arg("inputs", inputs), fmt::arg("keys", keys));
  }

  std::string team() const {
    std::string text = fmt::format(kNamespace, space());
    for (MemberId member_id = 0; member_id < plan_.members(); ++member_id)
      text += member(member_id);
    return text;
  }

  std::string collectors() const {
    std::string text =
        "# collect.sh starts these Pods, and copies the members' outputs from them.\n";
    for (MemberId member_id = 0; member_id < plan_.members(); ++member_id) {
      text += fmt::format(kCollector, fmt::arg("host", host(member_id)), fmt::arg("space", space()),
                          fmt::arg("image", image_), fmt::arg("pod_security", kPodSecurity),
                          fmt::arg("container_security", kContainerSecurity));
    }
    return text;
  }

  std::string collect_script() const {
    std::string hosts = host(0);
    for (MemberId member_id = 1; member_id < plan_.members(); ++member_id)
      hosts += ' ' + host(member_id);
    return fmt::format(kCollectScript, fmt::arg("space", space()), fmt::arg("hosts", hosts));
  }

 private:
  std::string space() const { return fmt::format("covey-{:016x}", plan_.id); }
  const std::string& host(MemberId member_id) const { return plan_.address(member_id).host; }
  bool is_agent(MemberId member_id) const { return member_id < plan_.agents.size(); }

  std::string member(MemberId member_id) const {
    std::string mounts;
    std::string volumes;
    const auto mount = [&](std::string_view name, const std::filesystem::path& file,
                           std::string_view source) {
      mounts += fmt::format(
          "            - {{name: {}, mountPath: \"/team/{}\", subPath: \"{}\", readOnly: true}}\n",
          name, file.string(), file.filename().string());
      volumes += fmt::format("        - {{name: {}, {}}}\n", name, source);
    };
    mount("team", kContainersFileName, "configMap: {name: team}");
    if (is_agent(member_id)) {
      mount("input", plan_.agents[member_id].input,
            large_inputs_ ? "persistentVolumeClaim: {claimName: inputs, readOnly: true}"
                          : fmt::format("configMap: {{name: {}-input}}", host(member_id)));
    }
    if (plan_.has_keys()) {
      mount("key", plan_.key_file(member_id),
            fmt::format("secret: {{secretName: {}-key}}", host(member_id)));
    }
    return fmt::format(kMemberManifest, fmt::arg("host", host(member_id)),
                       fmt::arg("port", plan_.address(member_id).port), fmt::arg("image", image_),
                       fmt::arg("arguments", member_arguments(plan_, member_id)),
                       fmt::arg("pod_security", kPodSecurity),
                       fmt::arg("container_security", kContainerSecurity),
                       fmt::arg("mounts", mounts), fmt::arg("volumes", volumes));
  }

  const TeamPlan& plan_;
  bool large_inputs_;
  std::string_view image_;
};

}  // namespace

std::vector<NamedFile> format_kubernetes(const TeamPlan& plan,
                                         const std::vector<std::string>& shares,
                                         std::string_view image) {
  const auto is_large = [](const std::string& share) { return share.size() > kMaxConfigMapBytes; };
  const Manifests manifests(plan, std::ranges::any_of(shares, is_large), image);
  return {{"kustomization.yaml", manifests.kustomization()},
          {"kubernetes/team.yaml", manifests.team()},
          {"kubernetes/collect.yaml", manifests.collectors()},
          {"kubernetes/collect.sh", manifests.collect_script()}};
}

}  // namespace covey

//! One shard as Slurm sees it.

pub struct Task {
    pub shard: u64,
    pub state: String,
    pub reason: String,
}

/// The final states of squeue's manual. A requeued or suspended task is in none of them.
const ENDED: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];

/// Reasons that lie in the request itself.
const HOPELESS: [&str; 11] = [
    "AccountNotAllowed",
    "BadConstraints",
    "DependencyNeverSatisfied",
    "InvalidAccount",
    "InvalidQOS",
    "MaxMemPerLimit",
    "PartitionConfig",
    "PartitionMaxNodes",
    "PartitionMinNodes",
    "PartitionTimeLimit",
    "QOSNotAllowed",
];

impl Task {
    pub fn is_active(&self) -> bool {
        !ENDED.contains(&self.state.as_str())
    }

    pub fn is_pending(&self) -> bool {
        self.state == "PENDING"
    }

    /// By default Slurm accepts a job that breaks a limit, and leaves it pending for ever. A limit
    /// on one job or node never clears, whereas one on a user or a group does as other jobs end.
    pub fn can_never_start(&self) -> bool {
        let reason = self.reason.as_str();
        let is_maximum = reason.starts_with("QOSMax") || reason.starts_with("AssocMax");
        let is_on_one_job = reason.contains("PerJob") || reason.contains("PerNode");
        self.is_pending()
            && ((is_maximum && is_on_one_job)
                || reason.starts_with("QOSMin")
                || HOPELESS.contains(&reason))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_fault_in_the_request_is_hopeless() {
        let cases = [
            ("QOSMaxWallDurationPerJobLimit", true),
            ("QOSMaxMemoryPerNode", true),
            ("AssocMaxCpuPerJobLimit", true),
            ("QOSMinGRES", true),
            ("DependencyNeverSatisfied", true),
            ("QOSMaxJobsPerUserLimit", false),
            ("QOSMaxNodePerUserLimit", false),
            ("AssocMaxJobsLimit", false),
            ("QOSGrpCpuLimit", false),
            ("Dependency", false),
            ("Priority", false),
        ];
        for (reason, is_hopeless) in cases {
            let task = Task {
                shard: 1,
                state: "PENDING".into(),
                reason: reason.into(),
            };
            assert_eq!(task.can_never_start(), is_hopeless, "{reason}");
        }
    }
}

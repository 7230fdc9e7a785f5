//! Sweeps on mock Slurm commands, which can misbehave on request. `.ci/run` tries a real Slurm too.

use crate::*;

const SWEEP: &str = "sweep mmc service_rate=1 servers=2 --over 'arrival_rate=linspace(0.1,1.9,12)'";

struct Mock(Desk);

impl Mock {
    fn new() -> Self {
        let desk = Desk::new();
        desk.write("mock/any", include_str!("mock_slurm.sh"));
        desk.sh("cd mock; chmod +x any").ok();
        for name in ["sbatch", "squeue", "scancel", "scontrol"] {
            desk.sh(&format!("ln -s any mock/{name}")).ok();
        }
        Self(desk)
    }

    fn sh(&self, script: &str) -> Ran {
        self.0.sh(&format!(
            "export MOCK=$PWD/mock PATH=$PWD/mock:$PATH\n{script}"
        ))
    }

    /// `settings` are those of the mock.
    fn sweep(&self, settings: &str, options: &str) -> Ran {
        self.sh(&format!(
            "{settings} waitlab {SWEEP} --out out.csv {options}"
        ))
    }

    fn submissions(&self) -> usize {
        self.0.read("mock/accepted").lines().count()
    }

    #[track_caller]
    fn assert_whole_and_never_cancelled(&self) {
        assert_eq!(
            self.0.read("out.csv"),
            self.0.run(&format!("{SWEEP} --format csv")).ok()
        );
        assert!(!self.0.path("mock/cancelled").exists());
    }
}

#[test]
fn a_file_that_shows_late_is_waited_for() {
    let mock = Mock::new();
    mock.sweep("LAG=6", "--slurm 2 --retries 0").ok();
    mock.assert_whole_and_never_cancelled();
    assert_eq!(mock.submissions(), 1);
}

#[test]
fn a_reason_for_pending_is_shown_and_one_that_never_clears_ends_the_run() {
    for reason in ["QOSMaxWallDurationPerJobLimit", "DependencyNeverSatisfied"] {
        let mock = Mock::new();
        mock.0.write("mock/hold", "");
        mock.sweep(&format!("REASON={reason}"), "--slurm 2")
            .says(2, &["will never start", reason]);
        assert_eq!(mock.0.read("mock/cancelled"), "1\n");
    }
    let mock = Mock::new();
    mock.sh(&format!(
        "touch mock/hold log
         REASON=QOSMaxJobsPerUserLimit waitlab {SWEEP} --out out.csv --slurm 2 2>log &
         until grep -q 'pending: QOSMaxJobsPerUserLimit' log; do kill -0 $!; sleep 0.05; done
         rm mock/hold
         wait $!"
    ))
    .ok();
    mock.assert_whole_and_never_cancelled();
}

#[test]
fn a_limit_on_submitted_jobs_is_met_in_waves() {
    let mock = Mock::new();
    mock.sweep("MAX_SUBMIT=5", "--slurm 12")
        .says(0, &["limit on submitted jobs"]);
    mock.assert_whole_and_never_cancelled();
}

#[test]
fn what_was_accepted_outlives_a_failed_submission() {
    let mock = Mock::new();
    mock.0.write("mock/hold", "");
    mock.sweep("ARRAY_SIZE=2 BREAK_AT=2", "--slurm 4")
        .says(1, &["timed out", "job 1 goes on"]);
    mock.sweep("rm mock/hold; ARRAY_SIZE=2", "--slurm 4").ok();
    mock.assert_whole_and_never_cancelled();
    assert_eq!(mock.submissions(), 2);
}

#[test]
fn a_job_that_sbatch_took_without_answering_is_found_again() {
    let mock = Mock::new();
    mock.0.write("mock/hold", "");
    mock.sweep("MUTE_AT=1", "--slurm 2").says(1, &["timed out"]);
    mock.sh(&format!(
        "touch log
         waitlab {SWEEP} --out out.csv --slurm 2 2>log &
         until grep -q 'Slurm job' log; do kill -0 $!; sleep 0.05; done
         rm mock/hold
         wait $!"
    ))
    .ok();
    mock.assert_whole_and_never_cancelled();
    assert_eq!(mock.submissions(), 1);
}

#[test]
fn after_a_kill_or_a_dropped_terminal_the_same_command_reattaches() {
    for signal in ["TERM", "HUP", "KILL"] {
        let mock = Mock::new();
        mock.sh(&format!(
            "touch mock/hold first second
             waitlab {SWEEP} --out out.csv --slurm 3 2>first &
             until grep -q submitted first; do kill -0 $!; sleep 0.05; done
             kill -{signal} $!
             wait $! && exit 1
             waitlab {SWEEP} --out out.csv --slurm 3 2>second &
             until grep -q 'reattached to Slurm job 1' second; do kill -0 $!; sleep 0.05; done
             rm mock/hold
             wait $!"
        ))
        .ok();
        mock.assert_whole_and_never_cancelled();
        assert_eq!(mock.submissions(), 1, "{signal}");
    }
}

#[test]
fn a_shard_uses_the_cpus_that_it_was_given() {
    for (given, threads) in [
        ("SLURM_CPUS_ON_NODE=3", 3),
        ("SLURM_CPUS_ON_NODE=8 SLURM_CPUS_PER_TASK=5", 5),
    ] {
        let mock = Mock::new();
        mock.sweep("BREAK_AT=1", "--slurm 1").says(1, &[]);
        let run = format!(
            "set +f; cd waitlab-shards-*; {given} SLURM_ARRAY_TASK_ID=0 RUST_LOG=info sh shard.sh 1"
        );
        let log = mock.sh(&format!("{run}; cat part-1.log")).ok();
        assert!(log.contains(&format!("on {threads} threads")), "{log}");
    }
}

#[test]
fn a_rebuilt_plugin_does_not_meet_the_rows_of_the_last_build() {
    let mock = Mock::new();
    let sweep =
        "waitlab sweep md1 service_rate=1 --over arrival_rate=[0.2,0.5] --slurm 2 --retries 0";
    let plugin = mock.0.c_plugin("md1", "");
    mock.sh(&format!(
        "ARRAY_SIZE=1 BREAK_AT=2 {sweep} --plugin {plugin}"
    ))
    .says(1, &[]);
    mock.sh("until grep -q COMPLETED mock/task-1-0; do sleep 0.05; done")
        .ok();
    mock.0.c_plugin("md1", "-O2");
    assert!(
        mock.sh(&format!("{sweep} --plugin {plugin}"))
            .ok()
            .contains("0.125")
    );
}

#[test]
fn a_sweep_with_no_valid_point_replaces_no_file() {
    let mock = Mock::new();
    let doomed = "waitlab sweep mmc service_rate=1 servers=2 --over arrival_rate=[-1,-2]";
    mock.0.write("out.csv", "precious");
    mock.sh(&format!("{doomed} --out out.csv --slurm 2"))
        .says(2, &["every point is invalid", "arrival_rate = -1"]);
    let shards = format!("for i in 1 2; do {doomed} --shard $i/2 --out p$i.csv; done");
    mock.sh(&format!(
        "{shards}; waitlab merge p1.csv p2.csv --out out.csv"
    ))
    .says(2, &["every point is invalid"]);
    assert_eq!(mock.0.read("out.csv"), "precious");
}

use crate::*;

/// A call every 100 s, a quarter of them for support, which is three times the work of sales. Ann
/// takes only sales, at half the speed of Bo, who takes both.
fn log() -> String {
    let call = |index: usize| {
        let (topic, talk, agent) = [
            ("sales", 20, "Ann"),
            ("sales", 20, "Ann"),
            ("sales", 10, "Bo"),
            ("support", 30, "Bo"),
        ][index % 4];
        let wait = if topic == "sales" { 8 } else { 2 };
        format!("{},{wait},{talk},{agent},{topic}\n", 100 * index)
    };
    (0..400)
        .map(call)
        .fold("arrival,wait,talk,agent,topic\n".into(), |text, row| {
            text + &row
        })
}

const FIT: &str = "fit log --arrival arrival --wait wait --service talk --server agent --class \
    topic --out fitted.ron";

#[test]
fn classes_get_their_shares_work_and_servers() {
    let desk = Desk::new();
    let found = desk.write("log", log()).json(FIT);
    assert_near(&found["classes"][0]["share"], 0.75, 1e-9);
    assert_near(&found["classes"][0]["work"], 1.0 / 1.5, 1e-6);
    assert_near(&found["classes"][1]["work"], 3.0 / 1.5, 1e-6);
    assert_near(&found["skills"][0]["service_rate"], 1.0 / 15.0, 1e-6);
    assert_near(&found["skills"][1]["service_rate"], 1.0 / 30.0, 1e-6);
    assert_eq!(found["skills"][1]["names"], "Ann");
    assert_near(&found["skills"][1]["served support"], 0.0, 0.0);
    let simulated = desk.json("eval skills_sim --params fitted.ron customers=5000");
    assert_near(&simulated["metrics"]["class_mean_response"][1], 30.0, 0.15);
}

#[test]
fn for_priorities_the_class_that_waited_least_comes_first() {
    let desk = Desk::new();
    let found = desk
        .write("log", log())
        .json(&format!("{FIT} --model priority"));
    assert_eq!(found["classes"][0]["class"], "support");
    assert!(found.to_string().contains("3 times the work"), "{found}");
    let waits = desk.json("eval priority --params fitted.ron");
    assert!(
        waits["metrics"]["class_mean_wait"][0].as_f64()
            < waits["metrics"]["class_mean_wait"][1].as_f64()
    );
}

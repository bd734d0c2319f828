use std::sync::Barrier;

use rayon::prelude::*;

use super::*;

const TIMEOUT: Duration = Duration::from_secs(60);

#[test]
fn updates_come_in_order_and_then_the_outcome() {
    let job = Job::start(Load::Waiting, Waker::noop(), |worker| {
        worker.send(1);
        worker.send(2);
        "done"
    });
    let received: Vec<String> = job.messages.iter().map(|message| format!("{message:?}")).collect();
    assert_eq!(received, ["Update(1)", "Update(2)", "Done(Ok(\"done\"))"]);
}

#[test]
fn a_panic_arrives_as_an_error_also_from_a_parallel_loop() {
    let job: Job<()> = Job::start(Load::Computing, Waker::noop(), |_| {
        (0..100).into_par_iter().for_each(|number| assert!(number != 77, "no {number}"));
    });
    let error = job.wait_for(TIMEOUT).unwrap().unwrap_err();
    assert_eq!(error.to_string(), "an internal error stopped the work (no 77)");
}

#[test]
fn dropping_a_job_cancels_its_work() {
    let (sender, stopped) = channel();
    let job: Job<()> = Job::start(Load::Waiting, Waker::noop(), move |worker| {
        while worker.progress().check().is_ok() {
            std::thread::yield_now();
        }
        sender.send(()).unwrap();
    });
    assert!(job.outcome().is_none());
    drop(job);
    stopped.recv_timeout(TIMEOUT).unwrap();
}

#[test]
fn a_parallel_loop_does_not_wait_behind_a_job_that_holds_all_its_threads() {
    let (sender, started) = channel();
    let release = Arc::new(Barrier::new(rayon::current_num_threads() + 1));
    let held = release.clone();
    let job: Job<()> = Job::start(Load::Computing, Waker::noop(), move |_| {
        rayon::broadcast(|_| {
            sender.send(()).unwrap();
            held.wait();
        });
    });
    assert_eq!(started.iter().take(rayon::current_num_threads()).count(), rayon::current_num_threads());

    let (sender, summed) = channel();
    rayon::spawn(move || sender.send((1..=100).into_par_iter().sum::<u32>()).unwrap());
    assert_eq!(summed.recv_timeout(TIMEOUT), Ok(5050));
    release.wait();
    job.wait_for(TIMEOUT).unwrap().unwrap();
}

#[test]
fn a_queue_runs_its_jobs_in_order_and_goes_on_after_a_panic() {
    let mut queue = Queue::new(Load::Waiting, Waker::noop().clone());
    queue.push(|| 1);
    queue.push(|| panic!("no 2"));
    queue.push(|| 3);
    let outcomes: Vec<Option<u32>> = queue.finish().into_iter().map(Result::ok).collect();
    assert_eq!(outcomes, [Some(1), None, Some(3)]);
    assert!(queue.is_empty());
}

//! One replication: a line and a server for each choice of the balancer.

use super::desk::{Desk, Single};
use super::layout::{Layout, Score};
use waitlab_core::Result;
use waitlab_sim::{
    Balancer, Customer, Door, Line, OwnMetric, Recorder, Rule, Run, SharedServer, Simulator,
    System, Tally, Tournament, Workload, warm_up,
};

struct Server<D> {
    desk: D,
    line: Line,
    /// The work of those in its line.
    backlog: f64,
    kind: usize,
}

struct FarmSystem<'a, D> {
    layout: &'a Layout<'a>,
    servers: Vec<Server<D>>,
    /// The one line, if it is shared.
    shared: Option<Line>,
    balancer: Balancer<'a>,
    /// Each server's next end or deadline.
    events: Tournament,
    door: Door<'a>,
    /// The measured arrivals at each kind.
    sent: &'a mut [f64],
}

impl<'a, D: Desk<'a>> FarmSystem<'a, D> {
    #[inline(always)]
    fn reschedule(&mut self, index: usize) {
        let Server { desk, line, .. } = &self.servers[index];
        let end = desk.next_end();
        let deadline = line.next_deadline();
        self.events
            .set_time(index, if deadline < end { deadline } else { end });
    }

    #[inline(always)]
    fn rescore(&mut self, index: usize) {
        let server = &self.servers[index];
        let load = self.balancer.load(index);
        let score = match self.layout.score {
            Score::Unused => return,
            Score::Work if load == 0 => 0.0,
            Score::Work => server.desk.drained_at(server.backlog),
            Score::Shared if server.desk.is_full() => f64::MAX,
            Score::Delay | Score::Shared => self.layout.delay(index, load),
        };
        self.balancer.score(index, score);
    }

    /// Takes in one whom the balancer has sent there.
    #[inline(always)]
    fn take_in(
        &mut self,
        index: usize,
        customer: &Customer,
        deadline: f64,
        recorder: &mut Recorder,
    ) {
        let server = &mut self.servers[index];
        let must_wait = server.desk.is_full();
        if must_wait {
            server.line.join(*customer, deadline);
            server.backlog += customer.work;
        } else {
            recorder.start(customer, server.kind);
            recorder.change_busy(server.kind, 1.0);
            server.desk.start(recorder.now(), customer);
        }
        if !must_wait || self.door.has_patience() {
            self.reschedule(index);
        }
        self.balancer.add(index);
        self.rescore(index);
    }

    /// Ends a service there, or lets one who waits give up.
    #[inline(always)]
    fn fire_at(&mut self, index: usize, recorder: &mut Recorder) {
        let server = &mut self.servers[index];
        let mut leaving_line = 0.0;
        if !self.door.has_patience() || recorder.is_due(server.desk.next_end()) {
            recorder.leave(&server.desk.finish(recorder.now()));
            if let Some(next) = server.line.take() {
                recorder.start(&next, server.kind);
                server.desk.start(recorder.now(), &next);
                leaving_line = next.work;
            } else {
                recorder.change_busy(server.kind, -1.0);
            }
        } else {
            let customer = server.line.take_impatient();
            recorder.leave_queue(&customer, true);
            leaving_line = customer.work;
        }
        // Starting from 0 again keeps rounding from building up.
        server.backlog = if server.line.is_empty() {
            0.0
        } else {
            server.backlog - leaving_line
        };
        self.balancer.remove(index);
        self.reschedule(index);
        self.rescore(index);
    }

    fn fire_shared(&mut self, recorder: &mut Recorder) {
        if !recorder.is_due(self.events.earliest()) {
            let impatient = self.shared.as_mut().map(Line::take_impatient);
            return impatient
                .into_iter()
                .for_each(|customer| recorder.leave_queue(&customer, true));
        }
        while recorder.is_due(self.events.earliest()) {
            self.fire_at(self.events.winner(), recorder);
        }
        self.serve_shared(recorder);
    }

    fn serve_shared(&mut self, recorder: &mut Recorder) {
        while let index = self.balancer.choose()
            && !self.servers[index].desk.is_full()
            && let Some(customer) = self.shared.as_mut().and_then(Line::take)
        {
            self.take_in(index, &customer, f64::INFINITY, recorder);
        }
    }
}

impl<'a, D: Desk<'a>> System for FarmSystem<'a, D> {
    #[inline]
    fn next_event(&self) -> f64 {
        let own = self.events.earliest();
        self.shared
            .as_ref()
            .map_or(own, |line| line.next_deadline().min(own))
    }

    #[inline(always)]
    fn fire(&mut self, recorder: &mut Recorder) {
        match self.shared {
            Some(_) => self.fire_shared(recorder),
            None => self.fire_at(self.events.winner(), recorder),
        }
    }

    #[inline(always)]
    fn arrive(&mut self, customer: Customer, recorder: &mut Recorder) {
        let deadline = self.door.deadline(self.door.mean_patience, recorder.now());
        if let Some(line) = &mut self.shared {
            if recorder.present() > self.layout.capacity {
                return recorder.block(&customer);
            }
            line.join(customer, deadline);
            return self.serve_shared(recorder);
        }
        let index = self.balancer.choose();
        self.sent[self.servers[index].kind] += f64::from(recorder.is_measuring());
        if self.balancer.load(index) >= self.layout.capacity {
            recorder.block(&customer);
        } else {
            self.take_in(index, &customer, deadline, recorder);
        }
    }

    fn staff(&mut self, _: &[usize], recorder: &mut Recorder) {
        for (index, &kind) in self.layout.kinds.iter().enumerate() {
            recorder.change_on_duty(kind, self.layout.curves[kind].len() as f64);
            self.rescore(index);
        }
    }

    /// Every line has a server, so nobody is left.
    fn end(self, _: &mut Recorder) {}
}

impl Layout<'_> {
    fn simulate<'a, D: Desk<'a>>(&'a self, run: &Run<'a>, sent: &'a mut [f64]) -> Result<Tally> {
        let server = |&kind: &usize| Server {
            desk: D::new(&self.curves[kind], &self.speeds[kind]),
            line: Line::default(),
            backlog: 0.0,
            kind,
        };
        let system = FarmSystem {
            layout: self,
            servers: self.kinds.iter().map(server).collect(),
            shared: (self.score == Score::Shared).then(Line::default),
            balancer: Balancer::new(&self.rule, self.kinds.len(), run),
            events: Tournament::new(self.kinds.len()),
            door: Door::new(run),
            sent,
        };
        run.simulate(system, &vec![0; self.curves.len()])
    }
}

impl Simulator for Layout<'_> {
    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        let mut sent = vec![0.0; self.curves.len()];
        let mut tally = match self.curves.iter().all(|curve| curve.len() == 1) {
            true => self.simulate::<Single>(&run, &mut sent)?,
            false => self.simulate::<SharedServer<Customer>>(&run, &mut sent)?,
        };
        let all: f64 = sent.iter().sum();
        tally.own.push(OwnMetric {
            name: "server_share",
            parts: sent.into_iter().map(|sent| [sent, all]).collect(),
        });
        Ok(vec![tally])
    }

    fn places(&self) -> usize {
        self.kinds.iter().map(|&kind| self.curves[kind].len()).sum()
    }

    fn longest_service(&self) -> f64 {
        let when_full =
            |server: usize| self.delay(server, self.curves[self.kinds[server]].len() - 1);
        (0..self.kinds.len()).map(when_full).fold(0.0, f64::max)
    }

    /// Queues that the rule does not even out each settle alone, on their own share of the
    /// customers.
    fn settling(&self, workload: &Workload) -> f64 {
        let is_blind = matches!(self.rule, Rule::Cycle(_) | Rule::Random | Rule::Weighted(_));
        let apart = if is_blind || workload.room.capacity.is_some() {
            self.kinds.len() as f64
        } else {
            1.0
        };
        (apart * warm_up::to_settle(workload, self.most_demand, 1.0))
            .min(warm_up::longest_memory(workload))
    }

    fn is_random(&self) -> bool {
        !matches!(self.rule, Rule::Cycle(_) | Rule::LeastScore)
    }
}

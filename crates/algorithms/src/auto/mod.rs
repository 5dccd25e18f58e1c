//! `hde-auto`: HDE's assignment, with what it takes to need no tuning.
//!
//! - A [`Mix`] of operators learns which improve most.
//! - The [`Frame`] that scales objectives is set by the front, not by outliers.
//! - The [`Teams`] that survive by assignment include scouts that ignore the constraints.
//! - The answer is chosen by hypervolume from a [`Record`] of the whole run.

mod frame;
mod mix;
mod record;
mod teams;

use frente_core::{Dominance, Population, Random};

use self::{frame::Frame, mix::Mix, record::Record, teams::Teams};
use crate::{
    Algorithm, Error, Purpose, Recipe, State, Survivor, catalogue::Request,
    error::check_population, hde::MAX_POPULATION,
};

/// A population that is picked is a multiple of this, to keep 2, 4 or 8 workers busy.
const POPULATION_STEP: u64 = 8;
const SWITCH: &[(&str, bool)] = &[("on", true), ("off", false)];

pub(crate) const RECIPES: &[Recipe] = &[Recipe {
    name: "hde-auto",
    summary: "HDE that needs no tuning: the default for static problems",
    generations: 300,
    build,
}];

fn build(request: &mut Request) -> Result<Box<dyn Algorithm>, Error> {
    let mut switch = |key, summary| request.choice(key, "on", SWITCH, summary);
    let learning = switch(
        "learning",
        "favour the operators whose children improve most",
    )?;
    let front_scaling = switch(
        "front-scaling",
        "scale by the front, not by the whole population",
    )?;
    let archive = switch(
        "archive",
        "choose the answer from the whole run, by hypervolume",
    )?;
    let scouts = switch(
        "scouts",
        "let a tenth of the members ignore the constraints",
    )?;
    let relaxation = switch(
        "relaxation",
        "tighten the constraints gradually if nothing starts feasible",
    )?;
    let margin = request.number(
        "margin",
        0.08,
        0.0..=1.0,
        "how far weights reach beyond the front's edges",
    )?;
    let (shape, size) = (request.shape, population(request));
    check_population(size, 4..=MAX_POPULATION, shape)?;
    let scouts = if scouts && shape.constraints() > 0 {
        size / 10
    } else {
        0
    };
    let teams = Teams::new(
        shape.objectives(),
        size - scouts,
        scouts,
        margin,
        relaxation,
    )?;
    Ok(Box::new(Auto {
        size,
        mix: Mix::new(teams.weights(), learning),
        frame: Frame::new(shape.objectives(), front_scaling),
        teams,
        record: archive.then(|| Record::new(shape, size)).transpose()?,
        members: Population::new(shape),
        pool: Population::new(shape),
        survivors: Vec::new(),
    }))
}

/// A small budget is split evenly between members and generations.
fn population(request: &Request) -> usize {
    let usual = request.usual_lattice_size();
    let affordable = request.evaluations().map_or(u64::MAX, |count| {
        count.isqrt().next_multiple_of(POPULATION_STEP)
    });
    request.population(affordable.min(usual as u64) as usize)
}

struct Auto {
    size: usize,
    mix: Mix,
    frame: Frame,
    teams: Teams,
    record: Option<Record>,
    /// The main team in the order of its weights, then the scouts.
    members: Population,
    pool: Population,
    survivors: Vec<Survivor>,
}

impl Auto {
    /// Picks the next members from the pool, in which all but the first `parents` are new.
    fn survive(&mut self, parents: usize) {
        let pool = &self.pool;
        self.teams
            .select(pool, &mut self.frame, &mut self.survivors);
        self.members
            .gather(pool, self.survivors.iter().map(Survivor::index));
        // A child that its parent dominates would only take the record's time.
        let newcomers = pool.members().skip(parents).enumerate();
        let hopefuls = newcomers.filter(|&(parent, child)| {
            parent >= parents || child.dominance(pool.member(parent)) != Dominance::Dominated
        });
        if let Some(record) = &mut self.record {
            let frame = self.teams.is_strict().then_some(&self.frame);
            record.add(hopefuls.map(|(_, child)| child), frame);
        }
    }
}

impl Algorithm for Auto {
    fn population_size(&self) -> usize {
        self.size
    }

    fn population(&self) -> &Population {
        &self.members
    }

    fn start(&mut self, population: &Population, _: &mut Random) {
        self.frame.forget();
        self.teams.start(population);
        self.record.iter_mut().for_each(Record::forget);
        self.pool.clone_from(population);
        self.survive(0);
    }

    fn ask(&mut self, batch: &mut Population, random: &mut Random) -> Purpose {
        self.mix.breed(&self.members, batch, random);
        Purpose::Search
    }

    fn tell(&mut self, batch: &Population, _: &mut Random) {
        std::mem::swap(&mut self.pool, &mut self.members);
        self.pool.append(batch);
        self.survive(self.size);
        self.mix.learn(
            self.teams
                .improvements(&self.pool, &self.frame, &self.survivors),
        );
    }

    fn result(&self) -> Population {
        match &self.record {
            Some(record) => {
                record.choose(&self.members, self.teams.is_strict().then_some(&self.frame))
            }
            None => self.members.clone(),
        }
    }

    fn save(&self, state: &mut State) -> Result<(), Error> {
        state.put_population("population", &self.members);
        self.mix.save(state);
        self.frame.save(state);
        self.teams.save(state);
        self.record.iter().for_each(|record| record.save(state));
        Ok(())
    }

    fn restore(&mut self, state: &State) -> Result<(), Error> {
        self.members = state.population("population", self.members.shape(), self.size)?;
        self.mix.restore(state)?;
        self.frame.restore(state)?;
        self.teams.restore(state)?;
        self.record
            .iter_mut()
            .try_for_each(|record| record.restore(state))
    }
}

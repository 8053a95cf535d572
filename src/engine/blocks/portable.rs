//! The interpreter of blocks.
//!
//! It checks no index, since a check for each word would about double its time. What makes that
//! safe: block ids, slots and leaves are made by `grow` alone, within their arrays and padded; every
//! value in a slot that a path reads is an object of the heap; and the heap has room past `limit`
//! for any leaf, and past its last object for a copy in fours.
#![allow(unsafe_code)]

use super::{Block, INPUTS, MISSING, MOST_ITEMS, NEAR_VALUES, Program, Stop, Thread, rounded};
use crate::engine::code::{Word, slot};
use crate::engine::heap::Heap;

/// Runs until the thread needs help, or has made `jumps` jumps, which must not be 0.
pub(super) fn run(
    program: &mut Program,
    thread: &mut Thread,
    heap: &mut Heap,
    jumps: &mut u64,
) -> Stop {
    let (blocks, heat) = (program.blocks.as_ptr(), program.heat.as_mut_ptr());
    let (pool, versions) = (program.words.as_ptr(), &program.versions[..]);
    let (words, slots) = (heap.words.as_mut_ptr(), thread.slots.as_mut_ptr());
    let (mut top, limit, mut fuel) = (heap.top, heap.limit, thread.fuel);
    let (mut shape, mut running, mut left) = (thread.shape, thread.values()[0], *jumps);
    let mut moved = [0; 1 + MOST_ITEMS];
    // SAFETY: see the top of the file.
    let stop = unsafe {
        let get =
            |word: *const Word| (*slots.add((*word).slot as usize)).wrapping_add((*word).plus);
        // Word by word: a wider load of what was just stored in narrower pieces would stall.
        let unpack = |object: u32, first: u16, fields: u16| {
            let (from, to) = (words.add(object as usize + 1), slots.add(first.into()));
            let mut done = 0;
            loop {
                for i in done..done + 4 {
                    *to.add(i) = from.add(i).read_volatile();
                }
                done += 4;
                if done >= fields.into() {
                    break;
                }
            }
        };
        'run: loop {
            let code = *words.add(running as usize) as usize;
            let version = versions.get(shape.index()).and_then(|table| table.get(code));
            let Some(&(mut at)) = version.filter(|&&root| root != MISSING) else {
                break Stop::Missing;
            };
            if let Block::Guard { first, fields, then, .. } = *blocks.add(at as usize) {
                unpack(running, first, fields);
                at = then;
            }
            let (leaf, next, ripe) = loop {
                match *blocks.add(at as usize) {
                    Block::Guard { subject, first, fields, code, then, otherwise } => {
                        let object = *slots.add(subject.into());
                        if *words.add(object as usize) == code {
                            unpack(object, first, fields);
                            at = then;
                        } else {
                            at = otherwise;
                        }
                    }
                    Block::Jump { leaf, shape, ripe } => break (leaf, shape, ripe),
                    Block::Exit { leaf, .. } if fuel < leaf.steps.into() => break 'run Stop::Fuel,
                    Block::Exit { .. } if top > limit => break 'run Stop::NurseryFull,
                    Block::Exit { .. } => break 'run Stop::Exit(at),
                    Block::Stub => break 'run Stop::Grow(at),
                }
            };
            let heat = heat.add(at as usize);
            if *heat >= ripe {
                break Stop::Grow(at);
            } else if fuel < leaf.steps.into() {
                break Stop::Fuel;
            } else if top > limit {
                break Stop::NurseryFull;
            }
            *heat += 1;
            fuel -= u64::from(leaf.steps);
            *slots.add(slot::TOP as usize) = top as u32;
            let (mut word, mut to) = (pool.add(leaf.start as usize), words.add(top));
            let values = word.add(rounded(leaf.size.into()));
            while word != values {
                for i in 0..4 {
                    to.add(i).write_volatile(get(word.add(i)));
                }
                (word, to) = (word.add(4), to.add(4));
            }
            top += usize::from(leaf.size);
            let inputs = slots.add(INPUTS as usize);
            let near: [u32; NEAR_VALUES] = std::array::from_fn(|i| get(values.add(i)));
            if usize::from(leaf.values) > NEAR_VALUES {
                let far = NEAR_VALUES..leaf.values.into();
                far.clone().for_each(|i| moved[i] = get(values.add(i)));
                far.for_each(|i| inputs.add(i).write_volatile(moved[i]));
            }
            for (i, value) in near.into_iter().enumerate() {
                inputs.add(i).write_volatile(value);
            }
            (running, shape, left) = (near[0], next, left - 1);
            if left == 0 {
                break Stop::Paused;
            }
        }
    };
    (heap.top, thread.fuel, thread.shape, *jumps) = (top, fuel, shape, left);
    stop
}

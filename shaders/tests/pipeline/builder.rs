//! Random structured programs, run directly and through the builder, the passes and the interpreter.

use fastrand::Rng;
use scoria_shaders::fixed::{self, FragmentKey};
use scoria_shaders::ir::*;
use scoria_shaders::{Stages, assemble};

use crate::assembling::one_attachment;
use crate::support::{World, assert_near, validate};

const CELLS: usize = 4;

#[derive(Clone, Copy, Debug)]
enum Operand {
    Constant(i32),
    Cell(usize),
    /// The cell that another one names.
    Indirect(usize),
}

#[derive(Debug)]
enum Statement {
    /// `target = target * 3 + source + 1`, kept small
    Update(Operand, Operand),
    IfLess(Operand, Operand, Vec<Statement>, Vec<Statement>),
    Repeat(i32, Vec<Statement>),
    /// The labels are 0, none and 2.
    Switch(Operand, [Vec<Statement>; 3]),
    Call(usize),
    Break,
    Continue,
    Return,
}

#[derive(Clone, Copy, Default)]
struct Scope {
    depth: u32,
    functions: usize,
    breaks: bool,
    continues: bool,
}

fn operand(rng: &mut Rng) -> Operand {
    match rng.u8(..5) {
        0 | 1 => Operand::Constant(rng.i32(0..4)),
        2 | 3 => Operand::Cell(rng.usize(..CELLS)),
        _ => Operand::Indirect(rng.usize(..CELLS)),
    }
}

fn block(rng: &mut Rng, scope: Scope) -> Vec<Statement> {
    let inner = Scope { depth: scope.depth + 1, ..scope };
    let statement = |rng: &mut Rng| match rng.u8(if scope.depth < 3 { 0..16 } else { 6..16 }) {
        0..=2 => Statement::IfLess(operand(rng), operand(rng), block(rng, inner), block(rng, inner)),
        3 | 4 => Statement::Repeat(rng.i32(0..4), block(rng, Scope { breaks: true, continues: true, ..inner })),
        5 => Statement::Switch(operand(rng), std::array::from_fn(|_| block(rng, Scope { breaks: true, ..inner }))),
        6 if scope.breaks => Statement::Break,
        7 if scope.continues => Statement::Continue,
        8 if scope.depth > 0 => Statement::Return,
        9 if scope.functions > 0 => Statement::Call(rng.usize(..scope.functions)),
        10 => Statement::Update(Operand::Indirect(rng.usize(..CELLS)), operand(rng)),
        _ => Statement::Update(Operand::Cell(rng.usize(..CELLS)), operand(rng)),
    };
    (0..rng.u8(1..5)).map(|_| statement(rng)).collect()
}

/// Gives the jump that ended the block, if one did.
fn run<'a>(block: &'a [Statement], functions: &'a [Vec<Statement>], cells: &mut [i32; CELLS]) -> Option<&'a Statement> {
    let address = |cells: &[i32; CELLS], operand| match operand {
        Operand::Indirect(cell) => (cells[cell] as usize).min(CELLS - 1),
        Operand::Cell(cell) => cell,
        Operand::Constant(_) => unreachable!(),
    };
    let value = |cells: &[i32; CELLS], operand| match operand {
        Operand::Constant(value) => value,
        _ => cells[address(cells, operand)],
    };
    block.iter().find_map(|statement| match statement {
        &Statement::Update(target, source) => {
            cells[address(cells, target)] = (value(cells, target) * 3 + value(cells, source) + 1) % 7;
            None
        }
        Statement::IfLess(a, b, then, otherwise) => {
            run(if value(cells, *a) < value(cells, *b) { then } else { otherwise }, functions, cells)
        }
        Statement::Repeat(count, body) => (0..*count)
            .find_map(|_| run(body, functions, cells).filter(|jump| !matches!(jump, Statement::Continue)))
            .filter(|jump| !matches!(jump, Statement::Break)),
        Statement::Switch(selector, cases) => {
            let first = [0, 1, 2].into_iter().find(|&label| label == value(cells, *selector)).unwrap_or(1);
            let jump = cases[first as usize..].iter().find_map(|case| run(case, functions, cells));
            jump.filter(|jump| !matches!(jump, Statement::Break))
        }
        Statement::Call(function) => run(&functions[*function], functions, cells).and(None),
        jump => Some(jump),
    })
}

struct Emitter {
    b: Builder,
    cells: Place,
    functions: Vec<Function>,
}

impl Emitter {
    fn place(&mut self, operand: Operand) -> Place {
        match operand {
            Operand::Cell(cell) => self.b.member(&self.cells, cell as u32),
            Operand::Indirect(cell) => {
                let index = self.value(Operand::Cell(cell));
                self.b.index(&self.cells, index)
            }
            Operand::Constant(_) => unreachable!(),
        }
    }

    fn value(&mut self, operand: Operand) -> Value {
        if let Operand::Constant(value) = operand {
            return self.b.int(value);
        }
        let place = self.place(operand);
        self.b.load(&place)
    }

    fn block(&mut self, block: &[Statement]) {
        for statement in block {
            match statement {
                &Statement::Update(target, source) => {
                    let (place, old, source) = (self.place(target), self.value(target), self.value(source));
                    let [one, three, seven] = [1, 3, 7].map(|value| self.b.int(value));
                    let new = self.b.mul_add(old, three, source);
                    let new = self.b.add(new, one);
                    let new = self.b.math(Math::Mod, &[new, seven]);
                    self.b.store(&place, new);
                }
                Statement::IfLess(a, b, then, otherwise) => {
                    let operands = [self.value(*a), self.value(*b)];
                    let less = self.b.math(Math::Less, &operands);
                    self.b.begin_if(less);
                    self.block(then);
                    self.b.begin_else();
                    self.block(otherwise);
                    self.b.end_if();
                }
                Statement::Repeat(count, body) => self.repeat(*count, body),
                Statement::Switch(selector, cases) => {
                    let selector = self.value(*selector);
                    self.b.begin_switch(selector, &[0, 2]);
                    for (label, case) in [Some(0), None, Some(2)].into_iter().zip(cases) {
                        self.b.case(label);
                        self.block(case);
                    }
                    self.b.end_switch();
                }
                Statement::Call(function) => _ = self.b.call(self.functions[*function], &[]),
                Statement::Break => self.b.break_(),
                Statement::Continue => self.b.continue_(),
                Statement::Return => self.b.return_(None),
            }
        }
    }

    fn repeat(&mut self, count: i32, body: &[Statement]) {
        let (counter, [zero, one, count]) = (self.b.local(Shape::INT), [0, 1, count].map(|value| self.b.int(value)));
        self.b.store(&counter, zero);
        self.b.begin_loop();
        let turn = self.b.load(&counter);
        let done = self.b.math(Math::GreaterOrEqual, &[turn, count]);
        self.b.begin_if(done);
        self.b.break_();
        self.b.end_if();
        self.block(body);
        self.b.begin_continuing();
        let turn = self.b.load(&counter);
        let next = self.b.add(turn, one);
        self.b.store(&counter, next);
        self.b.end_loop();
    }
}

/// The cells are the elements of an array, or the components of a vector. They start as the uniforms, or as zeros.
fn build(functions: &[Vec<Statement>], as_array: bool, from_uniforms: bool) -> Shader {
    let mut b = Builder::new(Stage::Vertex);
    let ty = if as_array { Type::array(Shape::INT, CELLS as u32) } else { Shape::INT.with_size(CELLS as u8).into() };
    let (cells, initial) = (b.local(ty.clone()), b.uniform(0, ty));
    if from_uniforms {
        let initial = b.load(&initial);
        b.store(&cells, initial);
    }
    let declared = functions.iter().map(|_| b.declare_function(&[], None)).collect();
    let mut emitter = Emitter { b, cells, functions: declared };
    for (index, body) in functions.iter().enumerate() {
        emitter.b.begin_function(emitter.functions[index]);
        emitter.block(body);
        emitter.b.end_function();
    }
    emitter.block(&[Statement::Call(functions.len() - 1)]);
    let values: Vec<Value> = (0..CELLS).map(|cell| emitter.value(Operand::Cell(cell))).collect();
    let position = emitter.b.construct(Shape::VEC4, &values);
    emitter.b.write(Io::Position, position);
    emitter.b.finish()
}

#[test]
fn control_flow_keeps_its_meaning() {
    let fragment = fixed::fragment(&FragmentKey::default());
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let functions: Vec<_> = (0..3).map(|functions| block(rng, Scope { functions, ..Scope::default() })).collect();
        let (as_array, from_uniforms) = (rng.bool(), rng.u8(..4) != 0);
        let shader = build(&functions, as_array, from_uniforms);

        let mut cells: [i32; CELLS] = std::array::from_fn(|_| if from_uniforms { rng.i32(0..7) } else { 0 });
        let words = cells.map(|cell| cell as u32);
        let world =
            World { uniforms: if as_array { words.map(|w| [w; 4]).to_vec() } else { vec![words] }, state: vec![] };
        run(&functions[2], &functions, &mut cells);
        assert_eq!(world.run(&shader, &[], Io::Position), cells.map(|cell| cell as f32), "seed {seed}: {functions:?}");
        if seed % 10 == 0 {
            validate(
                &assemble(&Stages { vertex: &shader, geometry: None, fragment: &fragment }, &one_attachment()),
                &seed,
            );
        }
    }
}

#[test]
fn block_members_follow_std140_and_indices_are_clamped() {
    let matrix = Type::Matrix { columns: 3, rows: 2 };
    let element = Type::Struct([Shape::VEC3.into(), Shape::FLOAT.into(), matrix].into());
    // (row major, element, column) and the words of the float and of that column
    let cases = [
        (false, 0, 1, [7, 12, 13]),
        (false, 9, 9, [23, 32, 33]),
        (true, 1, 2, [19, 22, 26]),
        (true, -1, 0, [7, 8, 12]),
    ];
    for (row_major, element_index, column_index, words) in cases {
        let mut b = Builder::new(Stage::Vertex);
        let array = b.block_member(0, 16, row_major, Type::array(element.clone(), 2));
        let [first, second] = [0, 1].map(|slot| b.uniform_value(slot, Shape::INT));
        let element = b.index(&array, first);
        let (float, matrix) = (b.member(&element, 1), b.member(&element, 2));
        let column = b.index(&matrix, second);
        let parts = [b.load(&float), b.load(&column)];
        let joined = b.concat(&parts);
        b.write(Io::Position, joined);
        let uniforms = vec![[element_index as u32; 4], [column_index; 4]];
        let found = World { uniforms, state: vec![] }.run(&b.finish(), &[], Io::Position);
        assert_eq!(found[..3], words.map(|word| word as f32));
    }
}

#[test]
fn a_matrix_times_its_inverse_folds_to_the_identity() {
    let mut b = Builder::new(Stage::Vertex);
    let elements = [2f32, 1., 0., 3., 0., 1., 4., 1., 5., 0., 1., 2., 1., 1., 1., 7.].map(f32::to_bits);
    let matrix = b.constant(Type::Matrix { columns: 4, rows: 4 }, &elements);
    let inverse = b.inverse(matrix);
    let product = b.mul(matrix, inverse);
    let words = b.constant_words(product).unwrap();
    for column in 0..4 {
        assert_near(
            [0, 1, 2, 3].map(|row| f32::from_bits(words[4 * column + row])),
            [0, 1, 2, 3].map(|row| f32::from(row == column)),
        );
    }
}

fn call_chain(length: usize, calls_each: usize) -> Result<Shader, TooLarge> {
    let mut b = Builder::new(Stage::Vertex);
    let (position, condition) = (b.output(Io::Position, Shape::VEC4), b.uniform(0, Shape::BOOL));
    let functions: Vec<Function> = (0..length).map(|_| b.declare_function(&[], None)).collect();
    for (index, &function) in functions.iter().enumerate() {
        b.begin_function(function);
        let (condition, old) = (b.load(&condition), b.load(&position));
        let new = b.math_with(Math::Add, old, 1.0);
        b.store(&position, new);
        b.begin_if(condition);
        if let Some(&next) = functions.get(index + 1) {
            (0..calls_each).for_each(|_| _ = b.call(next, &[]));
        }
        b.end_if();
        b.end_function();
    }
    b.call(functions[0], &[]);
    b.try_finish()
}

#[test]
fn deep_calls_need_no_stack_and_excessive_ones_are_refused() {
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let work = || {
        let world = World { uniforms: vec![[1; 4]], state: vec![] };
        assert_eq!(world.run(&call_chain(490, 1).unwrap(), &[], Io::Position), [490.0; 4]);
        assert_eq!(call_chain(510, 1), Err(TooLarge));
        assert_eq!(call_chain(40, 2), Err(TooLarge));
    };
    small_stack.spawn(work).unwrap().join().unwrap();
}

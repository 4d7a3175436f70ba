//! The syntax tree: what the source says, before names and types are known.

use super::log::Position;
use super::types::Type;
use crate::ir::{InterpolationMode, Scalar};

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a str,
    pub at: Position,
}

pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub at: Position,
    /// Of the tree below, which bounds the recursion of later passes.
    pub height: u32,
}

type Operand<'a> = Box<Expr<'a>>;

pub enum ExprKind<'a> {
    Name(&'a str),
    /// The value's bits.
    Literal(Scalar, u32),
    Unary(UnaryOperator, Operand<'a>),
    /// `++` or `--`.
    Step {
        operator: BinaryOperator,
        is_prefix: bool,
        target: Operand<'a>,
    },
    Binary(BinaryOperator, Operand<'a>, Operand<'a>),
    Assign(Option<BinaryOperator>, Operand<'a>, Operand<'a>),
    Conditional(Operand<'a>, Operand<'a>, Operand<'a>),
    Sequence(Vec<Expr<'a>>),
    Index(Operand<'a>, Operand<'a>),
    /// A member or a swizzle.
    Field(Operand<'a>, &'a str),
    Length(Operand<'a>),
    /// A function call or a constructor.
    Call(Box<TypeSpecifier<'a>>, Vec<Expr<'a>>),
    /// `{ a, b }`, only in initializers.
    List(Vec<Expr<'a>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Minus,
    Not,
    Complement,
}

/// Lists each operator once, with its symbol and its precedence.
macro_rules! binary_operators {
    ($($name:ident $symbol:literal $precedence:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum BinaryOperator {
            $($name,)*
        }

        impl BinaryOperator {
            pub fn from_symbol(symbol: &str) -> Option<Self> {
                match symbol {
                    $($symbol => Some(Self::$name),)*
                    _ => None,
                }
            }

            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$name => $symbol,)*
                }
            }

            /// Higher binds tighter.
            pub fn precedence(self) -> u8 {
                match self {
                    $(Self::$name => $precedence,)*
                }
            }
        }
    };
}

binary_operators! {
    Multiply "*" 10, Divide "/" 10, Remainder "%" 10,
    Add "+" 9, Subtract "-" 9,
    ShiftLeft "<<" 8, ShiftRight ">>" 8,
    Less "<" 7, Greater ">" 7, LessOrEqual "<=" 7, GreaterOrEqual ">=" 7,
    Equal "==" 6, NotEqual "!=" 6,
    BitAnd "&" 5, BitXor "^" 4, BitOr "|" 3,
    And "&&" 2, Xor "^^" 1, Or "||" 0,
}

/// The brackets after a type or a name, outermost first. `None` is `[]`.
pub type Dimensions<'a> = Vec<Option<Expr<'a>>>;

pub struct TypeSpecifier<'a> {
    pub base: BaseType<'a>,
    pub dimensions: Dimensions<'a>,
    pub at: Position,
}

pub enum BaseType<'a> {
    BuiltIn(Type),
    Named(&'a str),
    Struct(Option<Name<'a>>, Vec<Variables<'a>>),
}

pub struct Qualifier<'a> {
    pub kind: QualifierKind<'a>,
    pub word: Name<'a>,
}

pub enum QualifierKind<'a> {
    Invariant,
    Interpolation(InterpolationMode),
    Layout(Vec<(Name<'a>, Option<Expr<'a>>)>),
    Centroid,
    Const,
    Storage(StorageWord),
    Precision,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StorageWord {
    Attribute,
    Varying,
    Uniform,
    In,
    Out,
    InOut,
}

/// `qualifiers type a, b[2] = c;`
pub struct Variables<'a> {
    pub qualifiers: Vec<Qualifier<'a>>,
    pub ty: TypeSpecifier<'a>,
    pub declarators: Vec<Declarator<'a>>,
}

pub struct Declarator<'a> {
    pub name: Name<'a>,
    pub dimensions: Dimensions<'a>,
    pub initializer: Option<Expr<'a>>,
}

pub struct Block<'a> {
    pub qualifiers: Vec<Qualifier<'a>>,
    pub name: Name<'a>,
    pub members: Vec<Variables<'a>>,
    pub instance: Option<Declarator<'a>>,
}

pub struct Function<'a> {
    pub qualifiers: Vec<Qualifier<'a>>,
    pub result: TypeSpecifier<'a>,
    pub name: Name<'a>,
    /// Each has at most one declarator.
    pub parameters: Vec<Variables<'a>>,
    pub body: Option<Vec<Statement<'a>>>,
}

pub enum Declaration<'a> {
    Variables(Variables<'a>),
    Block(Block<'a>),
    Function(Function<'a>),
    /// `precision highp float;`
    Precision(TypeSpecifier<'a>),
    /// `invariant a, b;`
    Invariant(Vec<Name<'a>>),
    /// `layout(points) in;`
    Defaults(Vec<Qualifier<'a>>),
}

pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub at: Position,
}

pub enum StatementKind<'a> {
    Declaration(Box<Declaration<'a>>),
    Expr(Expr<'a>),
    /// `;` is an empty one.
    Compound(Vec<Statement<'a>>),
    If(Expr<'a>, Box<Statement<'a>>, Option<Box<Statement<'a>>>),
    Switch(Expr<'a>, Vec<Statement<'a>>),
    /// `None` is `default`.
    Case(Option<Expr<'a>>),
    /// `for` or `while`.
    Loop(Box<Loop<'a>>),
    DoWhile(Box<Statement<'a>>, Expr<'a>),
    Break,
    Continue,
    Discard,
    Return(Option<Expr<'a>>),
}

pub struct Loop<'a> {
    pub start: Option<Statement<'a>>,
    pub condition: Option<Condition<'a>>,
    pub step: Option<Expr<'a>>,
    pub body: Statement<'a>,
}

pub enum Condition<'a> {
    Expr(Expr<'a>),
    /// `bool name = value`
    Variable(Variables<'a>),
}

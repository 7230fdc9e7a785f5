//! `t["wait"][i]` without making the whole column an array, which in a loop would be quadratic.
//!
//! A column must be a real array wherever a script can keep or change it. So the places that only
//! index it, or take its length, are found as the script is compiled, and only those get the
//! column as it is held.

use crate::language::convert;
use crate::language::outcome::Outcome;
use rhai::plugin::*;
use rhai::{AST, ASTFlags, ASTNode, BinaryExpr, Dynamic, EvalAltResult, Expr, Position, Stmt};
use std::collections::BTreeSet;
use waitlab_study::Column;

/// The first link of what is left of a chain.
fn next_link(rest: &Expr) -> &Expr {
    match rest {
        Expr::Index(link, ..) | Expr::Dot(link, ..) => &link.lhs,
        last => last,
    }
}

/// The link whose result this part of a chain only indexes or measures, if it is such a part.
fn peeked_at(part: &Expr) -> Option<&Expr> {
    let takes_length = |link: &BinaryExpr| match next_link(&link.rhs) {
        Expr::MethodCall(call, _) => call.name == "len",
        Expr::Property(property, _) => property.2 == "len",
        _ => false,
    };
    match part {
        Expr::Index(link, ..) => Some(&link.lhs),
        Expr::Dot(link, ..) if takes_length(link) => Some(&link.lhs),
        _ => None,
    }
}

fn is_assigned_to(path: &[ASTNode]) -> bool {
    path.windows(2).any(|pair| match pair {
        [
            ASTNode::Stmt(Stmt::Assignment(assignment)),
            ASTNode::Expr(inner),
        ] => std::ptr::eq(&assignment.1.lhs, *inner),
        _ => false,
    })
}

/// The positions that Rhai gives for the calls and the indexings whose result is only peeked at.
pub fn positions_in(ast: &AST) -> BTreeSet<Position> {
    let mut found = BTreeSet::new();
    ast.walk(&mut |path| {
        let Some(ASTNode::Expr(part)) = path.last().filter(|_| !is_assigned_to(path)) else {
            return true;
        };
        if let Some(Expr::MethodCall(_, position) | Expr::FnCall(_, position)) = peeked_at(part) {
            found.insert(*position);
        }
        // With this flag what follows is the index itself, as in `t[names[i]]`.
        if let Expr::Index(link, flags, position) = part
            && !flags.contains(ASTFlags::BREAK)
            && peeked_at(&link.rhs).is_some()
        {
            found.insert(*position);
        }
        true
    });
    found
}

#[export_module]
pub mod functions {
    /// Stands for a column's array, where only an entry or the length is wanted.
    pub type Peek = Column;

    #[rhai_fn(name = "len", get = "len", pure)]
    pub fn len(column: &mut Peek) -> i64 {
        column.len() as i64
    }

    #[rhai_fn(return_raw, index_get, pure)]
    pub fn entry(column: &mut Peek, index: i64) -> Outcome<Dynamic> {
        let length = column.len();
        match if index < 0 {
            index.saturating_add(length as i64)
        } else {
            index
        } {
            row if (0..length as i64).contains(&row) => {
                Ok(convert::to_dynamic(&column.get(row as usize)))
            }
            _ => Err(EvalAltResult::ErrorArrayBounds(length, index, Position::NONE).into()),
        }
    }
}

//! Reads constants and their values as histories print them, such as `move(a,'left hand')=2`.

use super::pinning::real;
use crate::base::source::{Diagnostic, FileId, Span, nearest};
use crate::base::term::Value;
use crate::languages::action::read_quoted;
use crate::languages::pddl::own_name;
use crate::theory::formula::{ConstantId, Signature, Sort};
use crate::theory::history::spell;

/// Objects may be nested this deep.
const MAX_DEPTH: usize = 200;

type Read<T> = Result<T, Box<Diagnostic>>;

/// A constant with its arguments, and with a value if one is written.
pub struct Printed {
    pub constant: ConstantId,
    pub arguments: Vec<Value>,
    pub value: Option<Value>,
    pub span: Span,
}

/// A position in one line of a file.
pub struct Cursor<'a> {
    pub signature: &'a Signature,
    pub file: FileId,
    /// The unread part of the line, and the offset in the file at which that part ends.
    pub rest: &'a str,
    pub end: usize,
}

/// Reads an object or an integer as histories print it, if that is all of the text.
#[cfg(feature = "python")]
pub fn read_object(text: &str) -> Option<Value> {
    let signature = &Signature::default();
    let mut cursor = Cursor { signature, file: Span::NONE.file, rest: text, end: text.len() };
    cursor.term(0).ok().filter(|_| cursor.rest.is_empty())
}

impl Cursor<'_> {
    fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    pub fn fault<T>(&self, start: usize, message: impl Into<String>) -> Read<T> {
        Err(Diagnostic::error(Span::new(self.file, start, self.offset()), message.into()).into())
    }

    pub fn eat(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|it| self.rest = it).is_some()
    }

    /// Skips what separates two atoms, and says whether another follows.
    pub fn has_more(&mut self) -> bool {
        self.rest =
            self.rest.trim_start_matches(|it: char| it.is_whitespace() || it == ',' || it == '&');
        !self.rest.is_empty() && !self.rest.starts_with(['%', ';'])
    }

    /// Reads a name or a number. The flag says whether it stood in quotes.
    fn word(&mut self) -> Read<(String, bool)> {
        self.rest = self.rest.trim_start();
        let (start, quoted) = (self.offset(), read_quoted(self.rest, true));
        let ends = |it: char| it.is_whitespace() || "(),='\"".contains(it);
        let length =
            quoted.as_ref().map_or(self.rest.find(ends).unwrap_or(self.rest.len()), |it| it.1);
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        match quoted {
            Some((name, _)) => Ok((name, true)),
            None if word.is_empty() => self.fault(start, "expected a name or a number"),
            None => Ok((word.to_owned(), false)),
        }
    }

    fn term(&mut self, depth: usize) -> Read<Value> {
        let (start, (word, is_quoted)) = (self.offset(), self.word()?);
        let mut arguments = Vec::new();
        if depth > MAX_DEPTH {
            return self.fault(start, format!("this is nested more than {MAX_DEPTH} deep"));
        } else if self.rest.starts_with('(') && self.eat('(') {
            while arguments.is_empty() || self.eat(',') {
                arguments.push(self.term(depth + 1)?);
            }
            if !self.eat(')') {
                return self.fault(self.offset(), "expected `,` or `)`");
            }
        }
        let number = word.parse().ok().filter(|_| !is_quoted && arguments.is_empty());
        Ok(number.map_or_else(|| Value::function(word.as_str(), arguments), Value::Integer))
    }

    /// Reads `c`, `-c` or `c=v`.
    pub fn atom(&mut self) -> Read<Printed> {
        self.rest = self.rest.trim_start();
        let (start, written) = (self.offset(), self.term(0)?);
        let Value::Function { name, arguments, .. } = &written else {
            return self.fault(start, format!("expected a constant, found `{written}`"));
        };
        let is_named = |name: &str, id: ConstantId| self.signature[id].name.as_str() == name;
        let negated = name
            .as_str()
            .strip_prefix(['-', '~'])
            .filter(|_| !self.signature.ids().any(|it| is_named(name.as_str(), it)));
        let mut printed =
            self.instance(negated.unwrap_or(name.as_str()), arguments, start, |it| it)?;
        printed.value = negated.map(|_| Value::constant("false"));
        if negated.is_none() && self.eat('=') {
            let (at, value, domain) = (
                self.offset(),
                self.term(0)?,
                &self.signature[self.signature[printed.constant].domain],
            );
            let is_real = domain.reals.is_some() && real(&value.to_string()).is_some();
            printed.value = Some(if is_real { value } else { self.member(value, domain, at)? });
        }
        Ok(Printed { span: Span::new(self.file, start, self.offset()), ..printed })
    }

    /// Reads `(action arguments)`, in which case does not matter.
    pub fn pddl_action(&mut self) -> Read<Printed> {
        let (start, mut words) = (self.offset(), Vec::new());
        self.eat('(');
        while !self.eat(')') {
            if self.rest.trim().is_empty() {
                return self.fault(start, "this `(` is not closed");
            }
            words.push(self.word()?.0.to_lowercase());
        }
        let Some((name, arguments)) = words.split_first() else {
            return self.fault(start, "expected an action");
        };
        let arguments: Vec<_> = arguments.iter().map(|it| Value::constant(it.as_str())).collect();
        self.instance(name, &arguments, start, own_name)
    }

    /// Finds the constant whose name is `written` so. In PDDL an action may share its name with a fluent, and wins.
    fn instance(
        &self,
        name: &str,
        arguments: &[Value],
        start: usize,
        written: fn(&str) -> &str,
    ) -> Read<Printed> {
        let signature = self.signature;
        let named = || signature.ids().filter(|&it| !signature[it].auxiliary);
        let namesakes = || named().filter(|&it| written(signature[it].name.as_str()) == name);
        let Some(constant) = namesakes()
            .filter(|&it| signature[it].parameters.len() == arguments.len())
            .max_by_key(|&it| signature[it].category)
        else {
            let whole = spell(&Value::function(name, arguments.to_vec()));
            let meant = nearest(name, named().map(|it| written(signature[it].name.as_str())));
            let help = match (namesakes().next(), meant) {
                (Some(id), _) => {
                    Some(format!("`{name}` takes {} arguments", signature[id].parameters.len()))
                }
                (_, meant) => meant.map(|it| format!("did you mean `{it}`?")),
            };
            return self
                .fault(start, format!("there is no constant `{whole}`"))
                .map_err(|it| Diagnostic { help, ..*it }.into());
        };
        let sorts = signature[constant].parameters.iter().map(|&it| &signature[it]);
        let arguments = arguments
            .iter()
            .zip(sorts)
            .map(|(it, sort)| self.member(it.clone(), sort, start))
            .collect::<Read<_>>()?;
        Ok(Printed {
            constant,
            arguments,
            value: None,
            span: Span::new(self.file, start, self.offset()),
        })
    }

    /// A name such as `'12'` prints as a number does.
    fn member(&self, value: Value, sort: &Sort, start: usize) -> Read<Value> {
        let printed = spell(&value);
        if sort.contains(&value) {
            return Ok(value);
        }
        let alike = sort.objects.iter().find(|it| spell(it) == printed).cloned();
        alike.map_or_else(
            || self.fault(start, format!("`{printed}` is not in the sort `{}`", sort.name)),
            Ok,
        )
    }
}

//! One Lua state. All of the user's code runs through `protected`, which finds the line at fault.

use super::convert::Converter;
use super::fault::{self, Fault, MAX_MEMORY};
use super::{Access, callee};
use crate::asp::Script;
use crate::base::source::{Diagnostic, Failure, Span, nearest};
use crate::base::term::{Name, Value};
use mlua::chunk::ChunkMode;
use mlua::{
    Function, HookTriggers, Lua, LuaOptions, LuaString, MultiValue, StdLib, Table, VmState,
};
use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::SyncSender;

const INSTRUCTIONS_PER_POLL: u32 = 10_000;

pub struct Interpreter {
    lua: Lua,
    converter: Rc<Converter>,
    xpcall: Function,
    locate: Function,
    /// The scripts that have been run. The name of each Lua chunk holds its script's index in this
    /// list.
    scripts: Vec<Script>,
}

impl Interpreter {
    /// Starts Lua. Once `halted` is set, running code fails with an error that it cannot catch.
    /// Under a host, what scripts print goes to `printed`.
    pub fn new(
        access: &Access,
        halted: Arc<AtomicBool>,
        printed: SyncSender<String>,
    ) -> mlua::Result<Self> {
        let lua = match access.is_open {
            false => Lua::new_with(StdLib::ALL_SAFE, LuaOptions::new())?,
            // SAFETY: the debug library and native modules can corrupt memory, and mlua has no
            // safe way to load them. The user has trusted the scripts with all that the process
            // can do, which includes running any program.
            true => unsafe { Lua::unsafe_new() },
        };
        lua.set_memory_limit(MAX_MEMORY)?;
        let xpcall = lua.globals().get("xpcall")?;
        let locate = lua.create_function(fault::locate)?;
        let converter = install_clingo(&lua)?;
        install_sandbox(&lua, access, halted, printed)?;
        if access.is_open {
            super::opened::record_reads(&lua)?;
        }
        Ok(Self { lua, converter, xpcall, locate, scripts: Vec::new() })
    }

    pub fn run(&mut self, script: Script) -> Result<(), Failure> {
        let chunk = self.lua.load(&script.code).set_name(fault::chunk_name(self.scripts.len()));
        let compiled = chunk.set_mode(ChunkMode::Text).into_function();
        let span = script.span;
        self.scripts.push(script);
        let result = compiled.map_err(Fault::from).and_then(|it| self.protected(it, Vec::new()));
        result.map(drop).map_err(|fault| fault.failure(&self.scripts, span, None))
    }

    pub fn find(&self, name: Name, span: Span) -> Result<Function, Failure> {
        let globals = self.lua.globals();
        globals.raw_get(name.as_str()).map_err(|_| {
            let functions = globals
                .pairs::<mlua::Value, mlua::Value>()
                .flatten()
                .filter(|(_, value)| value.is_function());
            let names: Vec<_> =
                functions.filter_map(|(key, _)| Some(key.as_string()?.to_string_lossy())).collect();
            let help = match nearest(name.as_str(), names.iter().map(String::as_str)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("define it in Lua with `function {name}(...)`, without `local`"),
            };
            let message = format!("no script defines the function `{name}`");
            Diagnostic::error(span, message).with_help(help).into()
        })
    }

    pub fn call(&self, name: Name, arguments: &[Value], span: Span) -> Result<Vec<Value>, Failure> {
        let (named, _) = callee(name, arguments);
        self.find(named, span)?;
        let function = self.find(name, span)?;
        self.apply(function, arguments).map_err(|it| it.failure(&self.scripts, span, Some(named)))
    }

    fn apply(&self, function: Function, arguments: &[Value]) -> Result<Vec<Value>, Fault> {
        let symbols = arguments.iter().map(|value| self.converter.symbol(&self.lua, value));
        let result = self.protected(function, symbols.collect::<mlua::Result<_>>()?)?;
        Ok(self.converter.values(result)?)
    }

    /// Calls a function under `xpcall`, and returns its first result.
    fn protected(
        &self,
        function: Function,
        arguments: Vec<mlua::Value>,
    ) -> Result<mlua::Value, Fault> {
        let arguments = (function, &self.locate, MultiValue::from_vec(arguments));
        match self.xpcall.call::<(bool, mlua::Value)>(arguments)? {
            (true, result) => Ok(result),
            (false, error) => Err(Fault::thrown(&error)),
        }
    }
}

fn install_clingo(lua: &Lua) -> mlua::Result<Rc<Converter>> {
    let chunk = lua.load(include_str!("clingo.lua")).set_name(fault::LIBRARY_CHUNK);
    let (module, metatable): (Table, Table) = chunk.call(())?;
    let converter = Rc::new(Converter::new(metatable));
    let shared = converter.clone();
    let parse = lua.create_function(move |lua, text: String| shared.parse(lua, &text))?;
    module.set("parse_term", parse)?;
    Ok(converter)
}

fn install_sandbox(
    lua: &Lua,
    access: &Access,
    halted: Arc<AtomicBool>,
    printed: SyncSender<String>,
) -> mlua::Result<()> {
    let poll = move || match halted.load(Ordering::Relaxed) {
        true => Err(mlua::Error::runtime("halted")),
        false => Ok(()),
    };
    let (triggers, hook) =
        (HookTriggers::new().every_nth_instruction(INSTRUCTIONS_PER_POLL), poll.clone());
    lua.set_global_hook(triggers, move |_, _| hook().map(|()| VmState::Continue))?;
    let is_halted = lua.create_function(move |_, ()| Ok(poll().is_err()))?;
    let is_hosted = access.host.is_some();
    // A closed standard error is no fault of the script's.
    let write = lua.create_function(move |_, text: LuaString| match is_hosted {
        true => Ok(printed.send(text.to_string_lossy()).is_ok()),
        false => Ok(std::io::stderr().write_all(&text.as_bytes()).is_ok()),
    })?;
    let chunk = lua.load(include_str!("sandbox.lua")).set_name(fault::LIBRARY_CHUNK);
    chunk.call((access.is_open, is_hosted, is_halted, write))
}

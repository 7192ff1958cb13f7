//! Which options suit which kind of input, and which suit each other.

use super::Arguments;
use crate::api::{PlanKind, Stage};
use crate::cli::fault::faulty;
use crate::cli::report::Format;

type Checked = Result<(), clap::Error>;

/// Checks the format of a run that is not in s(CASP).
pub fn check_output(arguments: &Arguments, is_plain: bool) -> Checked {
    if let Some(flag) = arguments.scasp.given() {
        return Err(faulty(format!(
            "`{flag}` is for s(CASP): a `.pl` file, or `--language=scasp`"
        )));
    }
    let &Arguments { format, changes, .. } = arguments;
    if arguments.no_idle_loops && !format.is_graph() {
        return Err(faulty("`--no-idle-loops` is for `--format=svg` and `--format=dot`"));
    }
    let option = if changes { "--changes".into() } else { format.option() };
    let fault = if changes && format != Format::Text {
        format!("is for text, not for `{}`", format.option())
    } else if (changes || format != Format::Text) && arguments.stages.last != Stage::PostProcessor {
        "is for histories, not for an earlier stage".into()
    } else if (changes || !matches!(format, Format::Text | Format::Json)) && is_plain {
        "is for the histories of a description; plain ASP has no states or steps".into()
    } else {
        return Ok(());
    };
    Err(faulty(format!("`{option}` {fault}")))
}

fn is_written(arguments: &Arguments, stage: Stage) -> bool {
    arguments.stages.outputs.iter().any(|(other, _)| *other == stage)
}

pub fn check_description(arguments: &Arguments) -> Checked {
    let stages = arguments.stages.first..=arguments.stages.last;
    if let Some(flag) = arguments.plain_option() {
        Err(faulty(format!("`{flag}` is for plain ASP, not for a description")))
    } else if arguments.validate.is_some()
        && (arguments.stages.last != Stage::PostProcessor
            || arguments.stages.first > Stage::PreProcessor)
    {
        Err(faulty("`--validate` needs the laws, and is for a run that ends with histories"))
    } else if arguments.validate.is_some()
        && !arguments.format.is_prose()
        && arguments.format != Format::Json
    {
        Err(faulty(format!(
            "`--validate` answers in text, a table or JSON, not with `{}`",
            arguments.format.option()
        )))
    } else if arguments.minimize.is_some() && !stages.contains(&Stage::Solver) {
        Err(faulty("`--minimize` is for the solver, which does not run"))
    } else if arguments.plan.is_some_and(|it| it != PlanKind::Shortest)
        && (!stages.contains(&Stage::Solver)
            || !stages.contains(&Stage::PostProcessor)
            || is_written(arguments, Stage::Solver))
    {
        Err(faulty("`--plan` is for a run that ends with histories, and writes no answer sets"))
    } else {
        Ok(())
    }
}

pub fn check_program(arguments: &Arguments) -> Checked {
    let stages = &arguments.stages;
    let is_written = |stage| is_written(arguments, stage);
    if arguments.plan.is_some() {
        Err(faulty("`--plan` is for a description, not for plain ASP"))
    } else if arguments.validate.is_some() {
        Err(faulty("`--validate` is for a description, not for plain ASP"))
    } else if arguments.explain {
        Err(faulty("`--explain` is for a description, not for plain ASP"))
    } else if stages.last == Stage::Translator || is_written(Stage::Translator) {
        Err(faulty("a plain program has no translator stage; try `--to-grounder`"))
    } else if is_written(Stage::Solver) {
        Err(faulty("use `--post-processor-output` to copy the answers of a plain program"))
    } else {
        Ok(())
    }
}

/// An option that the configuration file can set is not refused, since it holds for all languages.
pub fn check_scasp(arguments: &Arguments) -> Checked {
    let (stages, format) = (&arguments.stages, arguments.format);
    let is_staged = (stages.first, stages.last) != (Stage::Translator, Stage::PostProcessor);
    let picture = format.option();
    let flags = [
        (arguments.explain, "--explain"),
        (arguments.changes, "--changes"),
        (arguments.minimize.is_some(), "--minimize"),
        (arguments.plan.is_some(), "--plan"),
        (arguments.to_description, "--to-description"),
        (arguments.validate.is_some(), "--validate"),
        (arguments.no_idle_loops, "--no-idle-loops"),
        (matches!(format, Format::Plan | Format::Table), &picture),
        (arguments.lua_io, "--lua-io"),
        (format.is_graph(), &picture),
    ];
    let given = flags.into_iter().find_map(|(given, flag)| given.then_some(flag));
    if is_staged || !stages.outputs.is_empty() {
        Err(faulty("s(CASP) has no stages; `--code` prints the compiled program"))
    } else if let Some(flag) = given.map(str::to_owned).or_else(|| arguments.plain_option()) {
        Err(faulty(format!("`{flag}` is not for s(CASP)")))
    } else if arguments.scasp.code && format != Format::Text {
        Err(faulty(format!("`--code` is for text, not for `{picture}`")))
    } else if arguments.scasp.interactive && format == Format::Html {
        Err(faulty("`--format=html` is one page, for one query; leave out `--interactive`"))
    } else if let Some(refusal) = arguments.scasp.refusal() {
        Err(faulty(refusal))
    } else {
        Ok(())
    }
}

//! Follows the tutorial: saves its files, and runs its commands.

use crate::harness::Folder;

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let (mut folder, mut commands) = (Folder::new(), 0);
    let page = include_str!("../../docs/tutorial.md").replace("\r\n", "\n");
    for block in page.split("```").skip(1).step_by(2) {
        let (tag, text) = block.split_once('\n').unwrap();
        if let Some(name) = tag.strip_prefix("cplus ") {
            folder = folder.with(name, text);
            continue;
        }
        let (arguments, shown) =
            text.strip_prefix("$ cplus2asp ").unwrap().split_once('\n').unwrap();
        let run = folder.run(arguments);
        let printed = run.out.split_inclusive('\n').skip(2);
        let printed: String = printed.take_while(|line| !line.starts_with("Models")).collect();
        // Which solution comes first is the solver's choice.
        let solutions = |text: &str| {
            let (listed, verdict) = text.rsplit_once("\n\n").unwrap_or(("", text));
            let bodies = listed.split("Solution: ").filter_map(|it| it.split_once('\n'));
            let mut bodies: Vec<_> = bodies.map(|(_, body)| body.trim_end().to_owned()).collect();
            bodies.sort();
            (bodies, verdict.to_owned())
        };
        assert_eq!((solutions(&printed), run.err.as_str()), (solutions(shown), ""), "{arguments}");
        commands += 1;
    }
    assert_eq!(commands, page.matches("$ cplus2asp").count());
}

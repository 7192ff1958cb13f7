//! Checks documents against `docs/json.schema.json`. A keyword that is not known here fails the
//! test, and so does a member that the schema does not describe.

use serde_json::{Value, json};

fn schema() -> Value {
    serde_json::from_str(include_str!("../../docs/json.schema.json")).unwrap()
}

/// The text must be exactly one valid document.
#[track_caller]
pub fn document(text: &str) -> Value {
    let value = serde_json::from_str(text).unwrap_or_else(|error| panic!("{error} in {text}"));
    let schema = schema();
    assert!(fits(&value, &schema, &schema), "against the schema: {text}");
    value
}

fn fits(value: &Value, schema: &Value, root: &Value) -> bool {
    let list = |given: &Value| given.as_array().cloned().unwrap_or_else(|| vec![given.clone()]);
    schema.as_object().unwrap().iter().all(|(keyword, given)| match keyword.as_str() {
        "$schema" | "title" | "$defs" => true,
        "$ref" => fits(value, root.pointer(&given.as_str().unwrap()[1..]).unwrap(), root),
        "oneOf" => list(given).iter().filter(|it| fits(value, it, root)).count() == 1,
        "enum" => list(given).contains(value),
        "type" => list(given).iter().any(|name| has_type(value, name.as_str().unwrap())),
        "items" => value.as_array().into_iter().flatten().all(|it| fits(it, given, root)),
        "required" => value.as_object().is_none_or(|members| {
            list(given).iter().all(|name| members.contains_key(name.as_str().unwrap()))
        }),
        "properties" | "additionalProperties" => {
            value.as_object().into_iter().flatten().all(|(name, member)| {
                let described =
                    schema["properties"].get(name).or(schema.get("additionalProperties"));
                described.is_some_and(|it| fits(member, it, root))
            })
        }
        other => panic!("unknown keyword {other}"),
    })
}

fn has_type(value: &Value, name: &str) -> bool {
    match value {
        Value::Null => name == "null",
        Value::Bool(_) => name == "boolean",
        Value::Number(number) => name == "number" || (name == "integer" && !number.is_f64()),
        Value::String(_) => name == "string",
        Value::Array(_) => name == "array",
        Value::Object(_) => name == "object",
    }
}

#[test]
fn the_schema_refuses_what_it_does_not_describe() {
    let schema = schema();
    assert!(fits(&json!({"result": "OK", "diagnostics": []}), &schema, &schema));
    for wrong in [
        json!({"result": "OK"}),
        json!({"result": "FINE", "diagnostics": []}),
        json!({"result": "OK", "diagnostics": [1]}),
        json!({"result": "OK", "diagnostics": [], "extra": 1}),
        json!({"result": "SATISFIABLE", "diagnostics": []}),
    ] {
        assert!(!fits(&wrong, &schema, &schema), "{wrong}");
    }
}

#[test]
fn the_examples_in_the_manual_are_valid() {
    let blocks = include_str!("../../docs/json.md").split("\n\n");
    let examples: Vec<_> = blocks.filter(|it| it.starts_with("    ")).map(document).collect();
    assert_eq!((&examples[0]["steps"], &examples[1]["Calls"]), (&json!(1), &json!(1)));
}

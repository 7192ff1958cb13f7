//! The bundled examples over the reals, against answers from mechanics and geometry. These tests
//! need Z3.

use crate::harness::{Case, real_case as case};
use cplus2asp::Language::{Aspmt, CPlus};

fn example(name: &str) -> Case {
    let language = if name.ends_with(".aspmt") { Aspmt } else { CPlus };
    case(format!(":- include '{name}'.")).language(language)
}

#[test]
fn the_car_speeds_up_rolls_and_brakes() {
    // It speeds up and brakes for d seconds each, so 3d(4-d) = 10.
    let d = 2.0 - (2.0_f64 / 3.0).sqrt();
    let trip = example("car.aspmt").only("sat");
    for (step, expected) in [d, 4.0 - 2.0 * d, d].into_iter().enumerate() {
        assert!((trip.numbers(&format!("duration({step})"))[0] - expected).abs() < 1e-6);
    }
    // Two steps reach 5 at their peak, and at a top speed of 3 it covers 9 at most.
    assert_eq!(example("car.aspmt").define("steps", "2").solve("sat"), [""; 0]);
    assert_eq!(example("car.aspmt").define("top", "3").solve("sat"), [""; 0]);
}

#[test]
fn the_bucket_was_filled_two_hours_before_the_end() {
    let bucket = example("bucket.aspmt").only("sat");
    let water = [0, 1, 2, 3, 4, 5].map(|hour| bucket.numbers(&format!("water({hour})"))[0]);
    assert_eq!(water, [6.0, 4.5, 3.375, 8.0, 6.0, 4.5]);
    assert_eq!(example("bucket.aspmt").define("left", "5").solve("sat"), [""; 0]);
}

#[test]
fn the_spacecraft_needs_its_main_jet_for_the_longer_way() {
    // Pushing for 2 seconds and braking for 2 covers 4 times the force over the mass.
    let flight = example("spacecraft.aspmt").only("sat");
    let forces = ["main,x,0", "main,x,1", "side,y,0", "side,y,1"];
    let forces = forces.map(|which| flight.numbers(&format!("force({which})"))[0]);
    assert_eq!(forces, [500.0, -500.0, 250.0, -250.0]);
    assert_eq!(example("spacecraft.aspmt").define("dock_x", "5").solve("sat"), [""; 0]);
}

#[test]
fn what_lies_inside_a_circle_can_at_most_touch_its_neighbour() {
    let figures = example("circles.aspmt").solve("sat");
    let count = |it: &str| figures.iter().filter(|figure| figure.contains(it)).count();
    let counts = ["lies(pond,square)=apart", "lies(pond,square)=touching"].map(count);
    assert_eq!((figures.len(), counts), (2, [1, 1]));
}

#[test]
fn both_taps_and_the_leak_add_up() {
    let plan = example("taps-test").only("fill");
    assert_eq!(
        (plan.numbers("level"), plan.numbers("dur")),
        (vec![2.0, 2.0, 12.0], vec![0.0, 2.5])
    );
    assert_eq!(example("taps-test").solve("rush"), [""; 0]);
}

#[test]
fn the_ball_bounces_and_minds_the_ceiling_between_states() {
    let drop = example("ball-test").only("drop");
    assert_eq!(drop.numbers("duration"), [2.0, 0.0, 1.6]);
    assert_eq!(drop.numbers("height"), [19.6, 0.0, 0.0, 12.544]);
    let throws = |ceiling| example("ball-test").define("ceiling", ceiling).solve("throw").len();
    assert_eq!(["30.624", "30.625"].map(throws), [0, 1]);
}

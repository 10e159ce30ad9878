//! Nodes written by `macro_rules`, whose fragments arrive in invisible groups and without their spacing.

pub(crate) use kairos_runtime as runtime;

macro_rules! scaler {
    ($(#[$attribute:meta])* $name:ident, $ty:ty, $factor:expr, $floor:literal, $($extra:tt)*) => {
        $crate::fragments::runtime::kairos_node! {
            $(#[$attribute])*
            #[kairos(crate = $crate::fragments::runtime)]
            node $name(x: $ty) returns (y: $ty, small: bool)
            states Only(init);
            transitions Only: to Only {
                y := (x * $factor).max($floor);
                small := exists k in 0..=3. x == k;
                $($extra)*
            }
            end
        }
    };
}

scaler!(
    /// Documented through a fragment.
    #[derive(Hash)]
    triple, i16, 1 + 2, -5,
);
scaler!(double, u64, 2, 1, small := not small;);

#[test]
fn an_expression_fragment_keeps_its_grouping() {
    assert_eq!(Triple::new().step(TripleInputs { x: 10 }), TripleOutputs { y: 30, small: false });
    assert_eq!(Triple::new().step(TripleInputs { x: -10 }).y, -5);
}

#[test]
fn one_macro_makes_several_nodes_in_one_module() {
    assert_eq!(Double::new().step(DoubleInputs { x: 3 }), DoubleOutputs { y: 6, small: false });
}

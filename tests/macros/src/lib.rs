//! The `#[gl_test]` attribute, which `scoria-tests` re-exports.

use proc_macro::{Delimiter, Group, TokenStream, TokenTree};

/// Like `#[test]`, but the body runs on Scoria in a process of its own.
/// `#[gl_test(NAME = "value", …)]` sets environment variables for it.
#[proc_macro_attribute]
pub fn gl_test(settings: TokenStream, function: TokenStream) -> TokenStream {
    let mut signature: Vec<TokenTree> = function.into_iter().collect();
    let body = signature.pop().expect("a test has a body");
    let name = signature.iter().skip_while(|token| token.to_string() != "fn").nth(1).expect("a test is a function");

    let settings: Vec<TokenTree> = settings.into_iter().collect();
    let pairs: String = settings.chunks(4).map(|setting| format!("(\"{}\", {}),", setting[0], setting[2])).collect();

    let mut arguments = parse(&format!("concat!(module_path!(), \"::{name}\"), &[{pairs}], ||"));
    arguments.extend([body]);
    let mut call = parse("scoria_tests::run_isolated");
    call.extend([Group::new(Delimiter::Parenthesis, arguments)]);

    let mut test = parse("#[test]");
    test.extend(signature);
    test.extend([Group::new(Delimiter::Brace, call)]);
    test
}

fn parse(code: &str) -> TokenStream {
    code.parse().expect("the settings are NAME = \"value\" pairs")
}

//! Writes the code that saves a call, and what its pointers refer to, in a display list.

use scoria_registry::{Command, Param};

/// Code that returns from the entry point if a list takes the call. `call` runs the handler on the named arguments.
pub fn recording(command: &Command, pointers: &[&Param], call: &str) -> String {
    let (mut saves, mut replay) = (String::new(), call.to_owned());
    for param in pointers {
        let name = &param.name;
        if let Some(size) = unpacked_size(command, param) {
            saves += &format!("let {name} = saved::Unpacked::new(gl, {size}, {name})?; ");
            replay = format!("{name}.replay(gl, |gl, {name}| {replay})");
        } else {
            saves += &format!("let {name} = saved::Values::new({}, {name})?; ", element_count(command, param));
            replay = format!("{{ let {name} = {name}.as_input(); {replay} }}");
        }
    }
    // A proxy target asks a question, which is answered at once.
    let may_be_proxy = command.name.starts_with("glTexImage") || command.name.starts_with("glCompressedTexImage");
    let condition = if may_be_proxy { " && !saved::is_proxy(target)" } else { "" };
    format!("if gl.is_compiling(){condition} {{ {saves}return record(gl, COMMAND, Box::new(move |gl| {replay})); }}")
}

/// The size in bytes of data that the unpack state and the pixel unpack buffer govern.
fn unpacked_size(command: &Command, param: &Param) -> Option<String> {
    let has = |name: &str| command.params.iter().any(|param| param.name == name);
    let measure = if command.name.starts_with("glTex") { "texture_image_size" } else { "image_size" };
    let image = |format: &str, size: &[&str]| format!("saved::{measure}(gl, {format}, &[{}])", size.join(", "));
    Some(match command.name.as_str() {
        "glPolygonStipple" => image("GL_COLOR_INDEX, GL_BITMAP", &["32", "32"]),
        "glBitmap" => image("GL_COLOR_INDEX, GL_BITMAP", &["width", "height"]),
        _ if has("imageSize") => "saved::elements(imageSize, 1)".to_owned(),
        _ if has("mapsize") => format!("saved::elements(mapsize, size_of::<{}>())", param.ty.base),
        _ if param.name == "pixels" => image(
            "format, type_",
            &["width", "height", "depth"].into_iter().filter(|name| has(name)).collect::<Vec<_>>(),
        ),
        _ => return None,
    })
}

fn element_count(command: &Command, param: &Param) -> String {
    let name = command.name.as_str();
    let len = param.len.as_deref().unwrap_or_default();
    match len {
        _ if name.starts_with("glMap1") => "saved::map_points(target, &[(stride, order)])".to_owned(),
        _ if name.starts_with("glMap2") => {
            "saved::map_points(target, &[(ustride, uorder), (vstride, vorder)])".to_owned()
        }
        _ if name.starts_with("glClearTex") => "saved::image_size(gl, format, type_, &[])".to_owned(),
        _ if name.starts_with("glUniform") => {
            let size: u32 = name.chars().filter_map(|digit| digit.to_digit(10)).product();
            let is_square = name.contains("Matrix") && !name.replace("Matrix", "").contains('x');
            format!("saved::elements(count, {})", if is_square { size * size } else { size })
        }
        "COMPSIZE(pname)" => "saved::parameter_count(pname)".to_owned(),
        "COMPSIZE(buffer)" => "if buffer == GL_COLOR { 4 } else { 1 }".to_owned(),
        _ if len.parse::<usize>().is_ok() => len.to_owned(),
        _ if !len.is_empty() && !len.starts_with("COMPSIZE") => {
            let (count, each) = len.split_once('*').unwrap_or((len, "1"));
            format!("saved::elements({count}, {each})")
        }
        _ => {
            panic!("{name}: say in build/record.rs how long `{}` is, or in build/policy.rs not to list it", param.name)
        }
    }
}

//! Khronos's OpenGL registry, parsed for build scripts.

use std::collections::{BTreeMap, HashMap};

use roxmltree::{Document, Node};

/// The commands and enumerants of desktop OpenGL, GLX or EGL.
pub struct Registry {
    pub commands: BTreeMap<String, Command>,
    /// Those of a core version come first, so the first name of a value is its plainest.
    pub enums: Vec<Enumerant>,
}

pub struct Enumerant {
    pub name: String,
    pub value: u64,
    /// Whether a version of the API, and not just an extension, defines it.
    pub in_a_version: bool,
}

pub struct Command {
    pub name: String,
    pub result: Type,
    pub params: Vec<Param>,
    /// The command of which this is an older name.
    pub alias: Option<String>,
    /// The form of this command that takes a pointer.
    pub vector_form: Option<String>,
    pub wire: Option<Wire>,
    /// The first version that has it.
    pub version: Option<(u8, u8)>,
    /// The extensions that have it.
    pub extensions: Vec<String>,
    /// Whether core profiles lack it although an earlier version had it.
    pub removed: bool,
}

pub struct Param {
    /// A valid Rust identifier: `type` and `ref` get an underscore.
    pub name: String,
    pub ty: Type,
    /// The registry's expression for a pointer's element count.
    pub len: Option<String>,
}

/// A C type: `const GLchar *const *` has the base `GLchar`, two pointers, and is constant.
pub struct Type {
    pub base: String,
    pub pointers: usize,
    pub is_const: bool,
}

/// How a command travels in the GLX protocol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wire {
    Render(u32),
    Single(u32),
    Vendor(u32),
}

impl Type {
    fn parse(declaration: Node) -> Self {
        let parts = declaration.children().filter(|part| !part.has_tag_name("name"));
        let text: String = parts.filter_map(|part| part.text()).collect();
        let words = text.split('[').next().unwrap_or_default().replace('*', " ");
        let base: Vec<&str> = words.split_whitespace().filter(|word| !["const", "struct"].contains(word)).collect();
        Self { base: base.join(" "), pointers: text.matches(['*', '[']).count(), is_const: text.starts_with("const") }
    }

    pub fn is_void(&self) -> bool {
        self.base == "void" && self.pointers == 0
    }

    /// The type in Rust. Names other than C's own are kept, for `scoria_abi` or the caller to define.
    pub fn rust(&self) -> String {
        let base = match self.base.as_str() {
            _ if self.is_void() => "()",
            "void" => "std::ffi::c_void",
            "char" => "std::ffi::c_char",
            "int" | "int32_t" => "i32",
            "unsigned int" => "u32",
            "int64_t" => "i64",
            "unsigned long" => "std::ffi::c_ulong",
            "float" => "f32",
            name => name,
        };
        if self.is_const { "*const " } else { "*mut " }.repeat(self.pointers) + base
    }
}

impl Command {
    fn parse(node: Node) -> Self {
        let proto = child(node, "proto").expect("a command has a prototype");
        let named = |tag: &str| child(node, tag).map(|link| attribute(link, "name").to_owned());
        Self {
            name: declared_name(proto).to_owned(),
            result: Type::parse(proto),
            params: children(node, "param").map(Param::parse).collect(),
            alias: named("alias"),
            vector_form: named("vecequiv"),
            wire: child(node, "glx").and_then(Wire::parse),
            version: None,
            extensions: Vec::new(),
            removed: false,
        }
    }

    /// The parameter list as Rust declares it, without the parentheses.
    pub fn rust_params(&self) -> String {
        self.params.iter().map(|param| format!("{}: {}", param.name, param.ty.rust())).collect::<Vec<_>>().join(", ")
    }

    /// The parameters' names, to pass them on.
    pub fn rust_arguments(&self) -> String {
        self.params.iter().map(|param| param.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// ` -> Type`, or nothing for `void`.
    pub fn rust_result(&self) -> String {
        if self.result.is_void() { String::new() } else { format!(" -> {}", self.result.rust()) }
    }
}

impl Param {
    fn parse(node: Node) -> Self {
        let name = match declared_name(node) {
            keyword @ ("type" | "ref" | "in" | "box") => format!("{keyword}_"),
            name => name.to_owned(),
        };
        Self { name, ty: Type::parse(node), len: node.attribute("len").map(str::to_owned) }
    }
}

impl Wire {
    fn parse(node: Node) -> Option<Self> {
        let opcode = attribute(node, "opcode").parse().ok()?;
        match attribute(node, "type") {
            "render" => Some(Self::Render(opcode)),
            "single" => Some(Self::Single(opcode)),
            "vendor" => Some(Self::Vendor(opcode)),
            _ => None,
        }
    }
}

impl Registry {
    pub fn gl() -> Self {
        Self::parse(khronos_api::GL_XML, "gl")
    }

    pub fn glx() -> Self {
        Self::parse(khronos_api::GLX_XML, "glx")
    }

    pub fn egl() -> Self {
        Self::parse(khronos_api::EGL_XML, "egl")
    }

    fn parse(xml: &[u8], api: &str) -> Self {
        let text = std::str::from_utf8(xml).expect("the registry is UTF-8");
        let document = Document::parse(text).expect("the registry is XML");
        let root = document.root_element();
        let commands = children(root, "commands").flat_map(|list| children(list, "command")).map(Command::parse);
        let mut registry = Self { commands: commands.map(|c| (c.name.clone(), c)).collect(), enums: Vec::new() };
        let mut values: HashMap<&str, u64> = children(root, "enums")
            .flat_map(|list| children(list, "enum"))
            .filter(|item| applies_to(*item, api))
            .filter_map(|item| Some((attribute(item, "name"), parse_value(attribute(item, "value"))?)))
            .collect();

        let versions = children(root, "feature").filter(|feature| applies_to(*feature, api));
        let extensions = children(root, "extensions")
            .flat_map(|list| children(list, "extension"))
            .filter(|extension| is_supported(*extension, api));
        for provider in versions.chain(extensions) {
            let version = provider.attribute("number").and_then(parse_version);
            for list in provider.children().filter(|list| list.is_element() && applies_to(*list, api)) {
                for item in list.children().filter(Node::is_element) {
                    let name = attribute(item, "name");
                    if let Some(value) = values.remove(name) {
                        registry.enums.push(Enumerant {
                            name: name.to_owned(),
                            value,
                            in_a_version: version.is_some(),
                        });
                    } else if let Some(command) = registry.commands.get_mut(name) {
                        if version.is_some() {
                            command.version = command.version.or(version);
                            command.removed = list.has_tag_name("remove");
                        } else {
                            command.extensions.push(attribute(provider, "name").to_owned());
                        }
                    }
                }
            }
        }
        registry.commands.retain(|_, command| command.version.is_some() || !command.extensions.is_empty());
        registry
    }
}

fn children<'a, 'xml>(node: Node<'a, 'xml>, tag: &'a str) -> impl Iterator<Item = Node<'a, 'xml>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn child<'a, 'xml>(node: Node<'a, 'xml>, tag: &'a str) -> Option<Node<'a, 'xml>> {
    children(node, tag).next()
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    node.attribute(name).unwrap_or_default()
}

fn declared_name<'a>(declaration: Node<'a, '_>) -> &'a str {
    child(declaration, "name").and_then(|name| name.text()).expect("a declaration has a name")
}

fn applies_to(node: Node, api: &str) -> bool {
    node.attribute("api").is_none_or(|name| name == api)
}

fn is_supported(extension: Node, api: &str) -> bool {
    // It is written for OpenGL ES, but is also how desktop programs use EGL's images.
    attribute(extension, "name") == "GL_OES_EGL_image"
        || attribute(extension, "supported").split('|').any(|name| name == api)
}

fn parse_value(text: &str) -> Option<u64> {
    text.strip_prefix("0x").map_or_else(|| text.parse(), |hex| u64::from_str_radix(hex, 16)).ok()
}

fn parse_version(text: &str) -> Option<(u8, u8)> {
    let (major, minor) = text.split_once('.')?;
    Some((major.parse().ok()?, minor.parse().ok()?))
}

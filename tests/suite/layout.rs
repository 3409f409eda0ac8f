//! The modules of `src/` stand in floors, and import one another in no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;

use syn::{Item, UseTree, Visibility};

use crate::support::ROOT;

/// The path of a module or an item, from the root of the crate.
type Route = Vec<String>;

#[derive(Default)]
struct Module {
    imports: Vec<Route>,
    /// Those imports that others can take from it.
    exports: Vec<Route>,
}

static MODULES: LazyLock<BTreeMap<Route, Module>> = LazyLock::new(|| {
    let mut modules = BTreeMap::new();
    read(&Path::new(ROOT).join("src/lib.rs"), Route::new(), &mut modules);
    modules
});

fn read(file: &Path, own: Route, modules: &mut BTreeMap<Route, Module>) {
    let mut module = Module::default();
    for item in syn::parse_file(&std::fs::read_to_string(file).unwrap()).unwrap().items {
        match item {
            Item::Use(item) => {
                let routes = routes(&item.tree, own.clone());
                if !matches!(item.vis, Visibility::Inherited) {
                    module.exports.extend(routes.clone());
                }
                module.imports.extend(routes);
            }
            Item::Mod(child) if child.content.is_none() && child.ident != "languages" => {
                let stem = file.with_file_name(child.ident.to_string());
                let file =
                    if stem.is_dir() { stem.join("mod.rs") } else { stem.with_extension("rs") };
                read(&file, [own.clone(), vec![child.ident.to_string()]].concat(), modules);
            }
            _ => {}
        }
    }
    modules.insert(own, module);
}

/// What `tree` imports, if it starts from the module `start`.
fn routes(tree: &UseTree, mut start: Route) -> Vec<Route> {
    match tree {
        UseTree::Path(path) => {
            match path.ident.to_string().as_str() {
                "crate" => start.clear(),
                "super" => drop(start.pop()),
                name => start.push(name.to_owned()),
            }
            routes(&path.tree, start)
        }
        UseTree::Group(group) => {
            group.items.iter().flat_map(|it| routes(it, start.clone())).collect()
        }
        UseTree::Name(name) => vec![[start, vec![name.ident.to_string()]].concat()],
        UseTree::Rename(name) => vec![[start, vec![name.ident.to_string()]].concat()],
        UseTree::Glob(_) => vec![start],
    }
}

/// The module that defines what `route` names.
fn home(route: &[String]) -> Route {
    let length = (0..=route.len()).rfind(|&it| MODULES.contains_key(&route[..it])).unwrap();
    let mut exports = MODULES[&route[..length]].exports.iter();
    let origin = exports.find(|it| it.last() == route.get(length) && **it != route[..=length]);
    origin.map_or_else(|| route[..length].to_vec(), |it| home(it))
}

/// Each pair of children of `folder`, of which the first imports from the second.
fn uses_within(folder: &[String]) -> BTreeSet<(String, String)> {
    let child = |route: &[String]| route.strip_prefix(folder)?.first().cloned();
    let mut pairs = BTreeSet::new();
    for (user, module) in MODULES.iter().filter_map(|(own, it)| Some((child(own)?, it))) {
        let used = module.imports.iter().filter_map(|it| child(&home(it)));
        pairs.extend(used.filter(|it| *it != user).map(|it| (user.clone(), it)));
    }
    pairs
}

#[test]
fn only_a_parent_and_its_children_import_each_other() {
    assert!(MODULES.len() > 200, "only {} modules were found", MODULES.len());
    for folder in MODULES.keys() {
        let mut pairs = uses_within(folder);
        // A module that imports none of those that are left can be in no circle.
        while let Some((_, lowest)) =
            pairs.iter().find(|(_, used)| pairs.iter().all(|(user, _)| user != used)).cloned()
        {
            pairs.retain(|(_, used)| *used != lowest);
        }
        assert!(pairs.is_empty(), "there is a circle in {folder:?}, among {pairs:?}");
    }
}

#[test]
fn each_floor_uses_only_those_below_it() {
    let buildings = [
        (
            "",
            "source diagnostic term syntax runtime written types logic traits tables program \
             translation engine language definition registry tools cli",
        ),
        ("types", "store relation checker rules report job breach elaboration examiner working"),
        (
            "tools",
            "asking infer translate advice compare find suite testing session sheet audit json latex \
             playground",
        ),
    ];
    for (folder, floors) in buildings {
        let height = |name: &str| {
            floors
                .split(' ')
                .position(|it| it == name)
                .unwrap_or_else(|| panic!("{name} has no floor"))
        };
        let pairs = uses_within(&Vec::from_iter(folder.split_whitespace().map(str::to_owned)));
        assert!(!pairs.is_empty());
        for (user, used) in pairs {
            assert!(height(&used) < height(&user), "in src/{folder}, {user} uses {used}");
        }
    }
}

//! What the standard library marks as deprecated. The built-in signatures have no attributes.

use super::{StandardModule, Version};

/// A line for each: the first version that warns of it, the modules that have it, its name or `*`
/// for all of the module, and what takes its place if anything does.
const TABLE: &str = "\
4.13 Array,ArrayLabels create make
4.13 Array,ArrayLabels create_matrix make_matrix
4.13 Array,ArrayLabels make_float create_float
4.13 Bytes,BytesLabels,String,StringLabels capitalize capitalize_ascii
4.13 Bytes,BytesLabels,String,StringLabels uncapitalize uncapitalize_ascii
4.13 Bytes,BytesLabels,Char,String,StringLabels lowercase lowercase_ascii
4.13 Bytes,BytesLabels,Char,String,StringLabels uppercase uppercase_ascii
4.13 Filename temp_dir_name Filename.get_temp_dir_name
4.13 Format bprintf
4.13 Format kprintf ksprintf
4.13 Format open_tag Format.open_stag
4.13 Format close_tag close_stag
4.13 Format pp_open_tag Format.pp_open_stag
4.13 Format pp_close_tag pp_close_stag
4.13 Format formatter_tag_functions Format.formatter_stag_functions
4.13 Format get_formatter_tag_functions Format.get_formatter_stag_functions
4.13 Format set_formatter_tag_functions Format.set_formatter_stag_functions
4.13 Format pp_get_formatter_tag_functions Format.pp_get_formatter_stag_functions
4.13 Format pp_set_formatter_tag_functions Format.pp_set_formatter_stag_functions
4.13 Format get_all_formatter_output_functions Format.get_formatter_out_functions
4.13 Format set_all_formatter_output_functions Format.set_formatter_out_functions
4.13 Format pp_get_all_formatter_output_functions Format.pp_get_formatter_out_functions
4.13 Format pp_set_all_formatter_output_functions Format.pp_set_formatter_out_functions
5.0 Gc eventlog_pause Runtime_events.pause
5.0 Gc eventlog_resume Runtime_events.resume
4.14 Genlex,Stream *
4.13 Lazy lazy_from_fun from_fun
4.13 Lazy lazy_from_val from_val
4.13 Lazy lazy_is_val is_val
4.13 Obj extension_constructor Obj.Extension_constructor.of_val
4.13 Obj extension_id Obj.Extension_constructor.id
4.13 Obj extension_name Obj.Extension_constructor.name
4.13 Obj final_tag custom_tag
4.13 Obj marshal Marshal.to_bytes
4.13 Obj unmarshal Marshal.from_bytes
4.13 Obj set_tag Obj.with_tag
4.13 Obj truncate
4.13 Pervasives * Stdlib
5.0 Printexc catch
5.0 Printf kprintf ksprintf
4.13 Scanf fscanf Scanf.bscanf
4.13 Scanf kfscanf Scanf.kscanf
4.13 Scanf stdib stdin
4.13 Stdlib & &&
4.13 Stdlib or ||
4.13 String,StringLabels copy
4.13 String,StringLabels create Bytes.create
4.13 String,StringLabels fill Bytes.fill
4.13 String,StringLabels set Bytes.set
4.13 String,StringLabels unsafe_fill Bytes.unsafe_fill
4.13 String,StringLabels unsafe_set Bytes.unsafe_set
5.0 Thread exit
4.13 Thread kill
5.0 Thread select Unix.select
5.0 Thread wait_pid Unix.waitpid
4.13 Thread wait_read
4.13 Thread wait_write
5.0 Thread wait_timed_read Unix.select
5.0 Thread wait_timed_write Unix.select
4.13 ThreadUnix * Unix
5.0 Unix,UnixLabels SO_ERROR Unix.getsockopt_error
";

/// A module, or a member of one, that the compiler warns of.
#[derive(Clone, Copy)]
pub(crate) struct Deprecation {
    pub(crate) since: Version,
    pub(crate) module: StandardModule,
    /// `None` if it is the whole module.
    pub(crate) member: Option<&'static str>,
    /// What takes its place. One with no qualifier can be written in place of the old name.
    pub(crate) successor: Option<&'static str>,
}

impl Deprecation {
    pub(crate) fn all() -> impl Iterator<Item = Deprecation> {
        let of_line = |line: &'static str| {
            let mut words = line.split(' ');
            let since = Version::parse(words.next()?)?;
            let modules = words.next()?.split(',').filter_map(StandardModule::named);
            let member = words.next().filter(|&it| it != "*");
            let successor = words.next();
            Some(modules.map(move |module| Deprecation { since, module, member, successor }))
        };
        TABLE.lines().filter_map(of_line).flatten()
    }
}

#[test]
fn each_line_names_a_member_of_the_library() {
    let modules = TABLE.lines().map(|it| it.split(',').count()).sum::<usize>();
    assert_eq!(Deprecation::all().count(), modules);
    for Deprecation { module, member, successor, .. } in Deprecation::all() {
        let own_successor = successor.filter(|it| member.is_some() && !it.contains('.'));
        for name in member.into_iter().chain(own_successor) {
            let mut words = module.source().split_whitespace();
            assert!(words.any(|it| it == name), "{}.{name}", module.name());
        }
    }
}

val argv : string array
val executable_name : string
(* since 5.5 *) val runtime_executable : string
val file_exists : string -> bool
val is_directory : string -> bool
(* since 5.1 *) val is_regular_file : string -> bool
val remove : string -> unit
val rename : string -> string -> unit
val getenv : string -> string
val getenv_opt : string -> string option
val command : string -> int
val time : unit -> float
val chdir : string -> unit
val mkdir : string -> int -> unit
val rmdir : string -> unit
val getcwd : unit -> string
val readdir : string -> string array
(* since 5.4 *) val io_buffer_size : int
val interactive : bool ref
val os_type : string
type backend_type = Native | Bytecode | Other of string
val backend_type : backend_type
val unix : bool
val win32 : bool
val cygwin : bool
val word_size : int
val int_size : int
val big_endian : bool
val max_string_length : int
val max_array_length : int
val max_floatarray_length : int
val runtime_variant : unit -> string
val runtime_parameters : unit -> string
(* since 5.3 *) val poll_actions : unit -> unit
(* since 5.4 *) type signal = int
type signal_behavior = Signal_default | Signal_ignore | Signal_handle of (signal -> unit)
(* before 5.4 *) val signal : int -> signal_behavior -> signal_behavior
(* since 5.4 *) val signal : signal -> signal_behavior -> signal_behavior
(* before 5.4 *) val set_signal : int -> signal_behavior -> unit
(* since 5.4 *) val set_signal : signal -> signal_behavior -> unit
(* before 5.4 *) val sigabrt : int
(* since 5.4 *) val sigabrt : signal
(* before 5.4 *) val sigalrm : int
(* since 5.4 *) val sigalrm : signal
(* before 5.4 *) val sigfpe : int
(* since 5.4 *) val sigfpe : signal
(* before 5.4 *) val sighup : int
(* since 5.4 *) val sighup : signal
(* before 5.4 *) val sigill : int
(* since 5.4 *) val sigill : signal
(* before 5.4 *) val sigint : int
(* since 5.4 *) val sigint : signal
(* before 5.4 *) val sigkill : int
(* since 5.4 *) val sigkill : signal
(* before 5.4 *) val sigpipe : int
(* since 5.4 *) val sigpipe : signal
(* before 5.4 *) val sigquit : int
(* since 5.4 *) val sigquit : signal
(* before 5.4 *) val sigsegv : int
(* since 5.4 *) val sigsegv : signal
(* before 5.4 *) val sigterm : int
(* since 5.4 *) val sigterm : signal
(* before 5.4 *) val sigusr1 : int
(* since 5.4 *) val sigusr1 : signal
(* before 5.4 *) val sigusr2 : int
(* since 5.4 *) val sigusr2 : signal
(* before 5.4 *) val sigchld : int
(* since 5.4 *) val sigchld : signal
(* before 5.4 *) val sigcont : int
(* since 5.4 *) val sigcont : signal
(* before 5.4 *) val sigstop : int
(* since 5.4 *) val sigstop : signal
(* before 5.4 *) val sigtstp : int
(* since 5.4 *) val sigtstp : signal
(* before 5.4 *) val sigttin : int
(* since 5.4 *) val sigttin : signal
(* before 5.4 *) val sigttou : int
(* since 5.4 *) val sigttou : signal
(* before 5.4 *) val sigvtalrm : int
(* since 5.4 *) val sigvtalrm : signal
(* before 5.4 *) val sigprof : int
(* since 5.4 *) val sigprof : signal
(* before 5.4 *) val sigbus : int
(* since 5.4 *) val sigbus : signal
(* before 5.4 *) val sigpoll : int
(* since 5.4 *) val sigpoll : signal
(* before 5.4 *) val sigsys : int
(* since 5.4 *) val sigsys : signal
(* before 5.4 *) val sigtrap : int
(* since 5.4 *) val sigtrap : signal
(* before 5.4 *) val sigurg : int
(* since 5.4 *) val sigurg : signal
(* before 5.4 *) val sigxcpu : int
(* since 5.4 *) val sigxcpu : signal
(* before 5.4 *) val sigxfsz : int
(* since 5.4 *) val sigxfsz : signal
(* since 5.4 *) val sigio : signal
(* since 5.4 *) val sigwinch : signal
(* since 5.4 *) val signal_to_string : signal -> string
(* since 5.4 *) val signal_of_int : int -> signal
(* since 5.4 *) val signal_to_int : signal -> int
exception Break
val catch_break : bool -> unit
val ocaml_version : string
(* since 4.14 *) val development_version : bool
(* since 4.14 *) type extra_prefix = Plus | Tilde
(* since 4.14 *) type extra_info = extra_prefix * string
(* since 4.14 *) type ocaml_release_info = { major : int; minor : int; patchlevel : int; extra : extra_info option; }
(* since 4.14 *) val ocaml_release : ocaml_release_info
val enable_runtime_warnings : bool -> unit
val runtime_warnings_enabled : unit -> bool
val opaque_identity : 'a -> 'a
module Immediate64 : sig
  module type Non_immediate = sig
    type t
  end
  module type Immediate = sig
    type t
  end
  module Make : functor (Immediate : Immediate) (Non_immediate : Non_immediate) -> sig
    type t
    type 'a repr = Immediate : Immediate.t repr | Non_immediate : Non_immediate.t repr
    val repr : t repr
  end
end

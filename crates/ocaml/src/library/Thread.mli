type t
val create : ('a -> 'b) -> 'a -> t
val self : unit -> t
val id : t -> int
(* since 5.4 *) val set_current_thread_name : string -> unit
(* since 4.14 *) exception Exit
val exit : unit -> unit
(* before 5.0 *) val kill : t -> unit
val delay : float -> unit
val join : t -> unit
val yield : unit -> unit
(* before 5.0 *) val wait_read : Unix.file_descr -> unit
(* before 5.0 *) val wait_write : Unix.file_descr -> unit
val wait_timed_read : Unix.file_descr -> float -> bool
val wait_timed_write : Unix.file_descr -> float -> bool
val select : Unix.file_descr list -> Unix.file_descr list -> Unix.file_descr list -> float -> Unix.file_descr list * Unix.file_descr list * Unix.file_descr list
val wait_pid : int -> int * Unix.process_status
val sigmask : Unix.sigprocmask_command -> int list -> int list
val wait_signal : int list -> int
(* since 4.14 *) val default_uncaught_exception_handler : exn -> unit
(* since 4.14 *) val set_uncaught_exception_handler : (exn -> unit) -> unit

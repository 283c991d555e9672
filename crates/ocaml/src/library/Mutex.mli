type t
val create : unit -> t
val lock : t -> unit
val try_lock : t -> bool
val unlock : t -> unit
(* since 5.1 *) val protect : t -> (unit -> 'a) -> 'a

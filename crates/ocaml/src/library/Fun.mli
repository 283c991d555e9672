val id : 'a -> 'a
val const : 'a -> 'b -> 'a
(* since 5.2 *) val compose : ('b -> 'c) -> ('a -> 'b) -> 'a -> 'c
val flip : ('a -> 'b -> 'c) -> 'b -> 'a -> 'c
val negate : ('a -> bool) -> 'a -> bool
val protect : finally:(unit -> unit) -> (unit -> 'a) -> 'a
exception Finally_raised of exn
(* since 5.6 *) type todo
(* since 5.6 *) exception Todo of todo
(* since 5.6 *) val todo : unit -> 'a

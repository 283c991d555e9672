type 'a t = 'a lazy_t
exception Undefined
val force : 'a t -> 'a
val map : ('a -> 'b) -> 'a t -> 'b t
val is_val : 'a t -> bool
val from_val : 'a -> 'a t
val map_val : ('a -> 'b) -> 'a t -> 'b t
val from_fun : (unit -> 'a) -> 'a t
val force_val : 'a t -> 'a
(* before 5.0 *) val lazy_from_fun : (unit -> 'a) -> 'a t
(* before 5.0 *) val lazy_from_val : 'a -> 'a t
(* before 5.0 *) val lazy_is_val : 'a t -> bool
(* since 5.5 *) module Mutexed : sig
  type !'a t
  val is_val : 'a t -> bool
  val from_val : 'a -> 'a t
  val from_fun : (unit -> 'a) -> 'a t
  val force : 'a t -> 'a
end

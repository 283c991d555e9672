type !'a t
val make : 'a -> 'a t
(* since 5.2 *) val make_contended : 'a -> 'a t
val get : 'a t -> 'a
val set : 'a t -> 'a -> unit
val exchange : 'a t -> 'a -> 'a
val compare_and_set : 'a t -> 'a -> 'a -> bool
val fetch_and_add : int t -> int -> int
val incr : int t -> unit
val decr : int t -> unit
(* since 5.4 *) val update : ('a -> 'a) -> 'a t -> unit
(* since 5.4 *) module Loc : sig
  type 'a t = 'a atomic_loc
  val get : 'a t -> 'a
  val set : 'a t -> 'a -> unit
  val exchange : 'a t -> 'a -> 'a
  val compare_and_set : 'a t -> 'a -> 'a -> bool
  val fetch_and_add : int t -> int -> int
  val incr : int t -> unit
  (* since 5.6 *) val decr : int t -> unit
  val update : ('a -> 'a) -> 'a t -> unit
end
(* since 5.4 *) module Array : sig
  type !'a t
  val make : int -> 'a -> 'a t
  val init : int -> (int -> 'a) -> 'a t
  val length : 'a t -> int
  val unsafe_get : 'a t -> int -> 'a
  val get : 'a t -> int -> 'a
  val unsafe_set : 'a t -> int -> 'a -> unit
  val set : 'a t -> int -> 'a -> unit
  val unsafe_exchange : 'a t -> int -> 'a -> 'a
  val exchange : 'a t -> int -> 'a -> 'a
  val unsafe_compare_and_set : 'a t -> int -> 'a -> 'a -> bool
  val compare_and_set : 'a t -> int -> 'a -> 'a -> bool
  val unsafe_fetch_and_add : int t -> int -> int -> int
  val fetch_and_add : int t -> int -> int -> int
  val unsafe_update : ('a -> 'a) -> 'a t -> int -> unit
  val update : ('a -> 'a) -> 'a t -> int -> unit
end

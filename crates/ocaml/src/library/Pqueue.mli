(* module since 5.4 *)
module type OrderedType = sig
  type t
  val compare : t -> t -> int
end
module type Min = sig
  type t
  type elt
  val create : unit -> t
  val length : t -> int
  val is_empty : t -> bool
  val add : t -> elt -> unit
  val add_iter : t -> ((elt -> unit) -> 'x -> unit) -> 'x -> unit
  val min_elt : t -> elt option
  val get_min_elt : t -> elt
  val pop_min : t -> elt option
  val remove_min : t -> unit
  val clear : t -> unit
  val copy : t -> t
  val of_array : elt array -> t
  val of_list : elt list -> t
  val of_iter : ((elt -> unit) -> 'x -> unit) -> 'x -> t
  val iter_unordered : (elt -> unit) -> t -> unit
  val fold_unordered : ('acc -> elt -> 'acc) -> 'acc -> t -> 'acc
end
module MakeMin : functor (E : OrderedType) -> sig
  type t
  val create : unit -> t
  val length : t -> int
  val is_empty : t -> bool
  val add : t -> E.t -> unit
  val add_iter : t -> ((E.t -> unit) -> 'x -> unit) -> 'x -> unit
  val min_elt : t -> E.t option
  val get_min_elt : t -> E.t
  val pop_min : t -> E.t option
  val remove_min : t -> unit
  val clear : t -> unit
  val copy : t -> t
  val of_array : E.t array -> t
  val of_list : E.t list -> t
  val of_iter : ((E.t -> unit) -> 'x -> unit) -> 'x -> t
  val iter_unordered : (E.t -> unit) -> t -> unit
  val fold_unordered : ('acc -> E.t -> 'acc) -> 'acc -> t -> 'acc
end
module type Max = sig
  type t
  type elt
  val create : unit -> t
  val length : t -> int
  val is_empty : t -> bool
  val add : t -> elt -> unit
  val add_iter : t -> ((elt -> unit) -> 'x -> unit) -> 'x -> unit
  val max_elt : t -> elt option
  val get_max_elt : t -> elt
  val pop_max : t -> elt option
  val remove_max : t -> unit
  val clear : t -> unit
  val copy : t -> t
  val of_array : elt array -> t
  val of_list : elt list -> t
  val of_iter : ((elt -> unit) -> 'x -> unit) -> 'x -> t
  val iter_unordered : (elt -> unit) -> t -> unit
  val fold_unordered : ('acc -> elt -> 'acc) -> 'acc -> t -> 'acc
end
module MakeMax : functor (E : OrderedType) -> sig
  type t
  val create : unit -> t
  val length : t -> int
  val is_empty : t -> bool
  val add : t -> E.t -> unit
  val add_iter : t -> ((E.t -> unit) -> 'x -> unit) -> 'x -> unit
  val max_elt : t -> E.t option
  val get_max_elt : t -> E.t
  val pop_max : t -> E.t option
  val remove_max : t -> unit
  val clear : t -> unit
  val copy : t -> t
  val of_array : E.t array -> t
  val of_list : E.t list -> t
  val of_iter : ((E.t -> unit) -> 'x -> unit) -> 'x -> t
  val iter_unordered : (E.t -> unit) -> t -> unit
  val fold_unordered : ('acc -> E.t -> 'acc) -> 'acc -> t -> 'acc
end
module type OrderedPolyType = sig
  type 'a t
  val compare : 'a t -> 'b t -> int
end
module type MinPoly = sig
  type 'a t
  type 'a elt
  val create : unit -> 'a t
  val length : 'a t -> int
  val is_empty : 'a t -> bool
  val add : 'a t -> 'a elt -> unit
  val add_iter : 'a t -> (('a elt -> unit) -> 'x -> unit) -> 'x -> unit
  val min_elt : 'a t -> 'a elt option
  val get_min_elt : 'a t -> 'a elt
  val pop_min : 'a t -> 'a elt option
  val remove_min : 'a t -> unit
  val clear : 'a t -> unit
  val copy : 'a t -> 'a t
  val of_array : 'a elt array -> 'a t
  val of_list : 'a elt list -> 'a t
  val of_iter : (('a elt -> unit) -> 'x -> unit) -> 'x -> 'a t
  val iter_unordered : ('a elt -> unit) -> 'a t -> unit
  val fold_unordered : ('acc -> 'a elt -> 'acc) -> 'acc -> 'a t -> 'acc
end
module MakeMinPoly : functor (E : OrderedPolyType) -> sig
  type 'a t
  val create : unit -> 'a t
  val length : 'a t -> int
  val is_empty : 'a t -> bool
  val add : 'a t -> 'a E.t -> unit
  val add_iter : 'a t -> (('a E.t -> unit) -> 'x -> unit) -> 'x -> unit
  val min_elt : 'a t -> 'a E.t option
  val get_min_elt : 'a t -> 'a E.t
  val pop_min : 'a t -> 'a E.t option
  val remove_min : 'a t -> unit
  val clear : 'a t -> unit
  val copy : 'a t -> 'a t
  val of_array : 'a E.t array -> 'a t
  val of_list : 'a E.t list -> 'a t
  val of_iter : (('a E.t -> unit) -> 'x -> unit) -> 'x -> 'a t
  val iter_unordered : ('a E.t -> unit) -> 'a t -> unit
  val fold_unordered : ('acc -> 'a E.t -> 'acc) -> 'acc -> 'a t -> 'acc
end
module type MaxPoly = sig
  type 'a t
  type 'a elt
  val create : unit -> 'a t
  val length : 'a t -> int
  val is_empty : 'a t -> bool
  val add : 'a t -> 'a elt -> unit
  val add_iter : 'a t -> (('a elt -> unit) -> 'x -> unit) -> 'x -> unit
  val max_elt : 'a t -> 'a elt option
  val get_max_elt : 'a t -> 'a elt
  val pop_max : 'a t -> 'a elt option
  val remove_max : 'a t -> unit
  val clear : 'a t -> unit
  val copy : 'a t -> 'a t
  val of_array : 'a elt array -> 'a t
  val of_list : 'a elt list -> 'a t
  val of_iter : (('a elt -> unit) -> 'x -> unit) -> 'x -> 'a t
  val iter_unordered : ('a elt -> unit) -> 'a t -> unit
  val fold_unordered : ('acc -> 'a elt -> 'acc) -> 'acc -> 'a t -> 'acc
end
module MakeMaxPoly : functor (E : OrderedPolyType) -> sig
  type 'a t
  val create : unit -> 'a t
  val length : 'a t -> int
  val is_empty : 'a t -> bool
  val add : 'a t -> 'a E.t -> unit
  val add_iter : 'a t -> (('a E.t -> unit) -> 'x -> unit) -> 'x -> unit
  val max_elt : 'a t -> 'a E.t option
  val get_max_elt : 'a t -> 'a E.t
  val pop_max : 'a t -> 'a E.t option
  val remove_max : 'a t -> unit
  val clear : 'a t -> unit
  val copy : 'a t -> 'a t
  val of_array : 'a E.t array -> 'a t
  val of_list : 'a E.t list -> 'a t
  val of_iter : (('a E.t -> unit) -> 'x -> unit) -> 'x -> 'a t
  val iter_unordered : ('a E.t -> unit) -> 'a t -> unit
  val fold_unordered : ('acc -> 'a E.t -> 'acc) -> 'acc -> 'a t -> 'acc
end

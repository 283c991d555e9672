type int
type char
type string
type float
type bool
type unit
type exn = ..
type 'a array
type 'a list = [] | (::) of 'a * 'a list
type 'a option = None | Some of 'a
type nativeint
type int32
type int64
type +'a lazy_t
type ('a, 'b, 'c, 'd, 'e, 'f) format6
type bytes
type floatarray
type extension_constructor
(* since 5.3 *) type 'a eff = ..
(* since 5.3 *) type (-'a, +'b) continuation
(* since 5.4 *) type +'a iarray
(* since 5.4 *) type 'a atomic_loc

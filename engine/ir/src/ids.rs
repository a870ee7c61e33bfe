//! The ids by which the parts of a machine refer to one another.

use index_vec::define_index_type;

define_index_type! { pub struct SymbolId = u32; }
define_index_type! { pub struct EnumId = u32; }
define_index_type! { pub struct MemberId = u32; }
define_index_type! { pub struct RuleId = u32; }

define_index_type! {
    /// A parameter or a bound name. Each binder has an id of its own, so none can capture a name.
    pub struct LocalId = u32;
}

define_index_type! {
    /// A declaration, rule, arm or term that the user wrote.
    #[derive(Default)]
    pub struct NodeId = u32;
}

impl NodeId {
    /// Shared by everything that stands nowhere in the text.
    pub const GENERATED: Self = Self::from_raw_unchecked(0);

    pub fn is_generated(self) -> bool {
        self == Self::GENERATED
    }
}

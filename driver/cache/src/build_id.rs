//! The hash that the linker stamps on the library. Unlike the file's date, it describes the code that is running
//! even after an upgrade has replaced the file.

use std::ffi::{c_int, c_void};
use std::slice;

use libc::{PT_LOAD, PT_NOTE, dl_phdr_info};

const NT_GNU_BUILD_ID: usize = 3;

pub fn own() -> Option<Vec<u8>> {
    let mut id: Option<Vec<u8>> = None;
    // SAFETY: `visit` takes its last argument for what it is here.
    unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut id).cast()) };
    id
}

/// Called for each loaded object until it returns true.
unsafe extern "C" fn visit(object: *mut dl_phdr_info, _: usize, id: *mut c_void) -> c_int {
    // SAFETY: the loader passes a valid description, with that many program headers.
    let (base, headers) = unsafe {
        ((*object).dlpi_addr as usize, slice::from_raw_parts((*object).dlpi_phdr, (*object).dlpi_phnum.into()))
    };
    let segments = |kind| {
        let of_kind = headers.iter().filter(move |header| header.p_type == kind);
        of_kind.map(|header| (base.wrapping_add(header.p_vaddr as usize), header.p_memsz as usize))
    };
    let is_ours = segments(PT_LOAD).any(|(start, size)| (start..start + size).contains(&(own as *const ()).addr()));
    if is_ours {
        // SAFETY: note segments are mapped, and `id` is what `own` passed.
        unsafe {
            let mut notes = segments(PT_NOTE).map(|(start, size)| slice::from_raw_parts(start as *const u8, size));
            *id.cast() = notes.find_map(find_in_notes).map(<[u8]>::to_vec);
        }
    }
    is_ours.into()
}

fn find_in_notes(mut notes: &[u8]) -> Option<&[u8]> {
    loop {
        let (header, rest) = notes.split_first_chunk::<12>()?;
        let [name_size, value_size, kind] =
            [0, 1, 2].map(|word| u32::from_ne_bytes(header.as_chunks().0[word]) as usize);
        let (name, rest) = rest.split_at_checked(name_size.next_multiple_of(4))?;
        if kind == NT_GNU_BUILD_ID && name == b"GNU\0" {
            return rest.get(..value_size);
        }
        notes = rest.get(value_size.next_multiple_of(4)..)?;
    }
}

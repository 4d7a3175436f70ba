//! Query objects: occlusion, primitives, statistics and timers.

use gpu::QueryKind;

use crate::objects::Label;
use crate::prelude::*;
use crate::queries::{ActiveQuery, Measurement, Query, Target};

/// `glGenQueries`
pub fn gen_queries(gl: &mut Context, n: GLsizei, names: Out<GLuint>) -> Result<()> {
    names.write(&gl.queries.objects.generate(count(n)?)?);
    Ok(())
}

/// `glCreateQueries`
pub fn create_queries(gl: &mut Context, target: GLenum, n: GLsizei, names: Out<GLuint>) -> Result<()> {
    let n = count(n)?;
    let kind = Target::from_gl(&gl.caps, target)?;
    names.write(&gl.queries.objects.create(n, |_| new_query(kind, target))?);
    Ok(())
}

/// `glDeleteQueries`
pub fn delete_queries(gl: &mut Context, n: GLsizei, names: In<GLuint>) -> Result<()> {
    for &name in names.slice(count(n)?) {
        if let Some(index) = gl.queries.active.iter().position(|active| active.name == name) {
            end(gl, index)?;
        }
        gl.queries.objects.remove(name);
    }
    Ok(())
}

/// `glIsQuery`
pub fn is_query(gl: &mut Context, name: GLuint) -> Result<bool> {
    Ok(gl.queries.objects.get(name).is_some())
}

/// The checks that every command makes before it starts a measurement.
fn require_reusable(gl: &Context, name: GLuint, target: Target) -> Result<()> {
    require(name != 0, invalid_operation("id is 0"))?;
    require(!gl.queries.is_active(name), invalid_operation("the query is active"))?;
    let has_target = gl.queries.objects.get(name).is_none_or(|query| query.target == target);
    require(has_target, invalid_operation("the query was first used with another target"))
}

fn new_query(target: Target, target_name: GLenum) -> Query {
    Query { target, target_name, label: Label::default(), measurement: Measurement::default() }
}

fn store(gl: &mut Context, name: GLuint, measurement: Measurement) {
    if let Some(query) = gl.queries.objects.get_mut(name) {
        query.measurement = measurement;
    }
}

const TIMESTAMP_HAS_NO_SPAN: GlError = invalid_enum("GL_TIMESTAMP is only for glQueryCounter");

/// `glBeginQuery`
pub fn begin_query(gl: &mut Context, target_name: GLenum, name: GLuint) -> Result<()> {
    let target = Target::from_gl(&gl.caps, target_name)?;
    require(target != Target::Timestamp, TIMESTAMP_HAS_NO_SPAN)?;
    let is_free = !gl.queries.active.iter().any(|active| active.target.excludes(target));
    require(is_free, invalid_operation("a query of this kind is already active"))?;
    require_reusable(gl, name, target)?;
    let is_condition = gl.queries.condition.as_ref().is_some_and(|condition| condition.query == name);
    require(!is_condition, invalid_operation("conditional rendering is using the query"))?;
    gl.queries.objects.get_or_create(name, !gl.caps.is_core(), || new_query(target, target_name))?;

    let started = match target {
        Target::Counter(kind) => gl.gpu()?.begin_query(kind)?,
        _ => gl.gpu()?.timestamp()?,
    };
    store(gl, name, Measurement { value: started.clone(), start: None });
    gl.queries.active.push(ActiveQuery { target, name, started });
    gl.touch(Dirty::QUERIES);
    Ok(())
}

/// `glEndQuery`
pub fn end_query(gl: &mut Context, target: GLenum) -> Result<()> {
    let target = Target::from_gl(&gl.caps, target)?;
    require(target != Target::Timestamp, TIMESTAMP_HAS_NO_SPAN)?;
    let index = gl.queries.active.iter().position(|active| active.target == target);
    end(gl, index.ok_or(invalid_operation("no query of this kind is active"))?)
}

fn end(gl: &mut Context, index: usize) -> Result<()> {
    let ActiveQuery { target, name, started } = gl.queries.active.swap_remove(index);
    gl.touch(Dirty::QUERIES);
    if target == Target::TimeElapsed {
        let value = gl.gpu()?.timestamp()?;
        store(gl, name, Measurement { value, start: Some(started) });
    } else {
        gl.gpu()?.end_query(&started)?;
    }
    Ok(())
}

/// `glQueryCounter`
pub fn query_counter(gl: &mut Context, name: GLuint, target: GLenum) -> Result<()> {
    require(Target::from_gl(&gl.caps, target)? == Target::Timestamp, invalid_enum("target is not GL_TIMESTAMP"))?;
    require_reusable(gl, name, Target::Timestamp)?;
    gl.queries.objects.get_or_create(name, false, || new_query(Target::Timestamp, target))?;
    let value = gl.gpu()?.timestamp()?;
    store(gl, name, Measurement { value, start: None });
    Ok(())
}

/// `glGetQueryiv`
pub fn get_query(gl: &mut Context, target: GLenum, pname: GLenum, params: Out<GLint>) -> Result<()> {
    let target = Target::from_gl(&gl.caps, target)?;
    let active = gl.queries.active.iter().find(|active| active.target == target);
    let value = match (pname, target) {
        (GL_CURRENT_QUERY, _) => active.map_or(0, |active| active.name),
        (GL_QUERY_COUNTER_BITS, Target::Counter(QueryKind::AnySamples)) => 1,
        (GL_QUERY_COUNTER_BITS, Target::Counter(_)) => u64::BITS,
        (GL_QUERY_COUNTER_BITS, _) => gl.device.info().limits.timestamp_bits,
        _ => return Err(invalid_enum("pname is not a property of a query target")),
    };
    params.set(value as GLint);
    Ok(())
}

/// `glGetQueryObject{i,ui,i64,ui64}v`
pub fn get_query_object<T: Param + TryFrom<u64>>(
    gl: &mut Context,
    name: GLuint,
    pname: GLenum,
    params: Out<T>,
) -> Result<()> {
    // After a reset nothing more will arrive, and a program must not poll for ever.
    if gl.device.is_lost() {
        if pname == GL_QUERY_RESULT_AVAILABLE {
            params.set(T::from_i32(1));
        }
        return Err(gpu::Error::DeviceLost.into());
    }
    let query = gl.queries.objects.get(name).ok_or(invalid_operation("id is not a query"))?;
    require(!gl.queries.is_active(name), invalid_operation("the query is active"))?;
    let (target, measurement) = (query.target, query.measurement.clone());
    let value = match pname {
        GL_QUERY_TARGET => query.target_name.into(),
        GL_QUERY_RESULT_AVAILABLE => measurement.poll(gl)?.is_some().into(),
        GL_QUERY_RESULT if target == Target::Counter(QueryKind::AnySamples) => measurement.wait(gl)?.min(1),
        GL_QUERY_RESULT => measurement.wait(gl)?,
        _ => return Err(invalid_enum("pname is not a property of a query")),
    };
    // A result that does not fit becomes the largest that does.
    params.set(T::try_from(value).unwrap_or(T::from_f64(f64::MAX)));
    Ok(())
}
